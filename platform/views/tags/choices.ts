import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import type { Tag } from "../extension.js";
import type { PageForm } from "../page.js";
import { unescaped } from "../text.js";
import { type Attributes, isNil, isSet, nameOf } from "./attributes.js";
import { control, ownAttributes } from "./control.js";
import { dependsOnNotation } from "./declarations.js";
import { type OpenForm, openFormOf } from "./open-form.js";

const OWN = ownAttributes("checked", "type");
const EXACT = { exact: true };

/** An option's value in a machine's notation, so that it means the same in every locale. */
export function choiceText(form: PageForm, name: string, value: unknown): string {
  const given = unescaped(value);
  if (isNil(given)) return "";
  return typeof given === "object" ? form.format(name, given, EXACT) : String(given);
}

/** The value attribute of an option, a checkbox or a radio. A blank choice stays blank in an encrypted field. */
export function choiceValue(form: PageForm, name: string, text: string): string {
  return ` value="${text && escapeHtml(form.seal(name, text))}"`;
}

/** Tells the binder about a choice. `mayBeSilent` is for one that sends nothing when nothing is chosen. */
export function noteChoice(open: OpenForm, name: string, attributes: Attributes, mayBeSilent: boolean): void {
  const field = open.declaration(name);
  if (isSet(attributes.disabled)) return;
  if (mayBeSilent) open.shown.add(name);
  if (dependsOnNotation(field)) open.exact.add(name);
}

export function box(
  open: OpenForm,
  type: "checkbox" | "radio",
  name: string,
  attributes: Attributes,
  text: string,
  isChecked: boolean,
): string {
  noteChoice(open, name, attributes, type === "checkbox");
  const value = choiceValue(open.form, name, text);
  return `<input type="${type}"${control(open, name, attributes, OWN)}${value}${isChecked ? " checked" : ""}>`;
}

/** `checked` is the value to compare with when the form has none. True stands for this box's own value. */
export function singleBox(open: OpenForm, type: "checkbox" | "radio", name: string, attributes: Attributes): string {
  open.declaration(name);
  const text = choiceText(open.form, name, attributes.value ?? true);
  return box(open, type, name, attributes, text, isChosen(open, type, name, text, attributes.checked));
}

function isChosen(open: OpenForm, type: string, name: string, text: string, checked: unknown): boolean {
  const source = open.sourceOf(name);
  const chosen = source.chosen(name, checked === true && text !== "false" ? text : unescaped(checked));
  // An optional boolean that was never given a value is false, which must not overrule `checked`.
  const isUnanswered = type === "checkbox" && chosen[0] === "false" && !open.wasPosted;
  return chosen.includes(text) || (checked === true && isUnanswered);
}

export const checkbox: Tag = {
  name: "checkbox",
  render: (call) =>
    new Html(singleBox(openFormOf(call, "checkbox"), "checkbox", nameOf(call, "checkbox"), call.attributes)),
};

export const radio: Tag = {
  name: "radio",
  render(call) {
    const name = nameOf(call, "radio");
    if (isNil(call.attributes.value)) {
      const fix = `Write it like {% radio "${name}", value: "yes" %}.`;
      throw new AwningError("AWN_BAD_TEMPLATE", `The radio "${name}" has no value.`, { fix });
    }
    return new Html(singleBox(openFormOf(call, "radio"), "radio", name, call.attributes));
  },
};
