import type { Project } from "../project.js";
import { bareName } from "../../forms/names.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { declaredNames } from "../../views/page.js";
import type { Use } from "../../views/views.js";
import type { Mention } from "./mentions.js";
import { type FormOwner, UNKNOWN, ownerNamed, type PlacedUses, problemIn, type Placement } from "./placements.js";

const INPUTS = [
  "field",
  "text",
  "password",
  "textarea",
  "checkbox",
  "radio",
  "file",
  "select",
  "add-row",
  "remove-row",
];
const BUTTONS = ["submit", "image"];
const NEED_A_FORM = [...INPUTS, ...BUTTONS, "hidden", "button", "reset"];

/** Finds the tags that name a field or an event which their form's action lacks. */
export function checkForms(project: Project, placed: PlacedUses, mentions: readonly Mention[]): AwningError[] {
  // A check may file an error under a name of its own.
  const errorNames = mentions.filter(({ call }) => call === "errors.add").map(({ name }) => name);

  function problemOf(use: Use, placement: Placement): AwningError | undefined {
    const { name: tag, value, attributes } = use;
    const name = value ?? attributes.name;
    const other = (fallback: Placement["form"]) => ownerNamed(project, attributes.action, fallback);
    if (NEED_A_FORM.includes(tag) && !placement.form) return outsideForm(use);
    if (INPUTS.includes(tag)) return unknownField(use, name, placement.form);
    if (BUTTONS.includes(tag)) return unknownButton(use, name, other(placement.form), placement);
    if (tag === "label" && !attributes.for) return unknownField(use, name, placement.form ?? placement.page);
    if (tag === "errors") {
      const field = value ?? attributes.field;
      return errorNames.includes(field as string) ? undefined : unknownField(use, field, other(placement.form));
    }
    if (tag !== "form" || attributes.focus === "first") return undefined;
    return unknownField(use, attributes.focus, ownerNamed(project, value, other(placement.page)));
  }

  return [...placed].flatMap(([use, placements]) =>
    use.kind === "tag" ? problemIn(placements, (placement) => problemOf(use, placement)) : [],
  );
}

function outsideForm({ name, file, line }: Use): AwningError {
  const fix = "Put it inside {% form %}, or inside {% form partial: true %} for a fragment of a page.";
  return new AwningError("AWN_BAD_TEMPLATE", `The ${name} tag is outside a form.`, { file, line, fix });
}

function unknownField({ file, line }: Use, name: unknown, owner: Placement["form"]): AwningError | undefined {
  if (typeof name !== "string" || !name || !owner || owner === UNKNOWN || owner.form.fieldAt(name)) return undefined;
  const fix = didYouMean(bareName(name), declaredNames(owner.form.fields));
  return new AwningError("AWN_UNKNOWN_FIELD", `"${name}" is not a field of ${owner.file}.`, { file, line, fix });
}

function unknownButton(
  use: Use,
  name: unknown,
  owner: Placement["form"],
  { isGetForm }: Placement,
): AwningError | undefined {
  if (typeof name !== "string" || !owner || owner === UNKNOWN) return undefined;
  if (name === "_eventName") return unknownEvent(use, use.attributes.value, owner);
  // A button may give a field its value, and a search form needs no event.
  if (owner.form.fieldAt(name) || (isGetForm && owner.events.size === 0)) return undefined;
  return unknownEvent(use, name, owner);
}

export function unknownEvent({ file, line }: Use, name: unknown, owner: FormOwner): AwningError | undefined {
  if (typeof name !== "string" || !name || owner.events.has(name)) return undefined;
  const fix = didYouMean(name, owner.events.keys());
  return new AwningError("AWN_UNKNOWN_EVENT", `"${name}" is not an event of ${owner.file}.`, { file, line, fix });
}
