import type { Field } from "../../forms/field.js";
import { spellKey, valueAt } from "../../forms/names.js";
import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { Tag } from "../extension.js";
import { type Attributes, isNil, nameOf, textOf } from "./attributes.js";
import { singleBox } from "./choices.js";
import { boxGroup, dropDown } from "./field-choices.js";
import { fieldset, type Question, questionOf, single } from "./field-frame.js";
import { INPUT_TYPES, KINDS, MOST_RADIOS, usualKindOf } from "./field-look.js";
import { fileInput } from "./file.js";
import { type OpenForm, openFormOf } from "./open-form.js";
import { hiddenInputs, passwordInput, textArea, textInput } from "./text-inputs.js";

export const field: Tag = {
  name: "field",
  render: (call) => new Html(drawField(openFormOf(call, "field"), nameOf(call, "field"), call.attributes)),
};

function drawField(open: OpenForm, name: string, given: Attributes): string {
  const declared = open.declaration(name);
  const kind = kindOf(declared, given);
  if (kind === "hidden") return hiddenInputs(open, name, { value: given.value });
  const question = questionOf(open, name, declared, kind, given);
  const { attributes } = question.frame;
  switch (kind) {
    case "password":
      return single(question, passwordInput(open, name, attributes));
    case "textarea":
      return single(question, textArea(open, name, attributes));
    case "file":
      return single(question, fileInput(open, name, attributes));
    case "select":
      return single(question, dropDown(question, given.options));
    case "checkbox":
      return loneCheckbox(question, singleBox(open, "checkbox", name, attributes));
    case "radios":
    case "checkboxes":
      return fieldset(question, boxGroup(question, kind === "radios" ? "radio" : "checkbox", given.options));
    case "object":
    case "rows":
      return group(question, kind, given.rows);
    default:
      return single(question, textInput(open, name, attributes));
  }
}

function kindOf(declared: Field, { as, options }: Attributes): string {
  const wanted = textOf(as);
  if (wanted) return checkedKind(wanted === "checkbox" && declared.type === "list" ? "checkboxes" : wanted);
  if (!Array.isArray(options)) return usualKindOf(declared);
  if (declared.type === "list") return "checkboxes";
  return options.length <= MOST_RADIOS ? "radios" : "select";
}

function checkedKind(wanted: string): string {
  const kind = wanted === "radio" ? "radios" : wanted;
  const known = [...KINDS, ...INPUT_TYPES];
  if (known.includes(kind)) return kind;
  const fix = didYouMean(kind, known) ?? `Use one of ${known.join(", ")}.`;
  throw new AwningError("AWN_BAD_TEMPLATE", `A field cannot be drawn as "${kind}".`, { fix });
}

function loneCheckbox({ frame: { start, id, label, hint }, error }: Question, input: string): string {
  return `${start}${error}<div class="choice">${input}<label for="${id}">${label}</label>${hint}</div></div>`;
}

/** An error of the group itself links to its fieldset. */
function group(question: Question, kind: "object" | "rows", rowsWanted: unknown): string {
  const id = question.open.addInput(question.frame.name, question.frame.id);
  const content = kind === "object" ? members(question) : rows(question, rowsWanted);
  return fieldset(question, content.join(""), ` id="${id}" class="group"`);
}

function members({ open, frame: { name }, field: declared }: Question): string[] {
  return Object.keys(declared.fields ?? {}).map((key) => drawField(open, `${name}.${key}`, {}));
}

function rows(question: Question, wanted: unknown): string[] {
  const {
    open,
    frame: { name, label },
  } = question;
  return rowKeys(question, wanted).map((key) => {
    const caption = typeof key === "number" ? `${label} ${key + 1}` : escapeHtml(key);
    return drawField(open, name + spellKey(String(key)), { label: new Html(caption), optional: false });
  });
}

/** A map's keys. For a list, its filled rows and a blank one, as far as its rules allow. */
function rowKeys({ open, frame: { name }, field: declared }: Question, wanted: unknown): (string | number)[] {
  const source = open.sourceOf(name);
  const value = valueAt(source.values, name);
  if (declared.type === "map") return Object.keys(value ?? {});

  let filled = Array.isArray(value) ? value.length : 0;
  // A row whose text did not convert has an error but may have no value.
  for (const { field: wrong } of open.errors) {
    if (wrong?.startsWith(`${name}[`)) filled = Math.max(filled, parseInt(wrong.slice(name.length + 1), 10) + 1);
  }
  const { minLength = 0, maxLength = Infinity } = declared.options;
  const offered = Math.min(Math.max(filled + 1, isNil(wanted) ? minLength : Number(wanted)), maxLength);
  return Array.from({ length: Math.max(filled, offered) }, (_, index) => index);
}
