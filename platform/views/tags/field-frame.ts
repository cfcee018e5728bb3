import type { Field } from "../../forms/field.js";
import { escapeHtml } from "../../html.js";
import { merged } from "../../merged.js";
import { type Attributes, contentOf, isSet, quotable } from "./attributes.js";
import { fieldError } from "./errors.js";
import { INPUT_TYPES, lookOf } from "./field-look.js";
import type { OpenForm } from "./open-form.js";

/** All that the `field` tag draws around an input. The texts are markup. */
export interface Question {
  readonly open: OpenForm;
  readonly name: string;
  readonly field: Field;
  readonly id: string;
  /** The start tag of the wrapper. */
  readonly start: string;
  readonly label: string;
  /** Says that an answer is optional. */
  readonly mark: string;
  readonly hint: string;
  readonly error: string;
  /** For the input. */
  readonly attributes: Attributes;
}

const OWN = new Set(["name", "as", "label", "hint", "options", "optional"]);

export function questionOf(open: OpenForm, name: string, field: Field, kind: string, given: Attributes): Question {
  const { form, page, drawing } = open;
  const id = isSet(given.id) ? quotable(given.id) : open.idFor(name);
  const errors = open.errorsOf(name);
  const hint = contentOf((given.hint ?? form.hint(name)) || "");
  const hintId = hint && drawing.uniqueId(`${id}--hint`);
  const isOptional = given.optional ?? (!field.options.required && kind !== "checkbox" && kind !== "object");
  return {
    open,
    name,
    field,
    id,
    start: `<div class="field" data-field="${escapeHtml(name)}">`,
    label: contentOf(given.label ?? form.label(name)),
    mark: isOptional ? ` <span class="optional">${escapeHtml(page.translator.t("awning.field.optional"))}</span>` : "",
    hint: hint && `<div class="hint" id="${hintId}">${hint}</div>`,
    error: errors.length > 0 ? fieldError(page, drawing, name, errors) : "",
    attributes: inputAttributes(name, field, kind, given, hintId),
  };
}

function inputAttributes(name: string, field: Field, kind: string, given: Attributes, hintId: string): Attributes {
  const { required, on, autocomplete } = field.options;
  const isLine = INPUT_TYPES.includes(kind);
  const attributes: Record<string, unknown> = merged(isLine ? lookOf(field).textAttributes : {});
  if (isLine && given.as) attributes.type = kind;
  if (autocomplete) attributes.autocomplete = autocomplete;
  // A row may be left blank, and `on` lets some buttons through.
  if (required && on === undefined && kind !== "checkboxes" && !name.includes("[")) attributes.required = true;
  for (const key in given) if (!OWN.has(key)) attributes[key] = given[key];
  if (hintId) attributes["aria-describedby"] = [hintId, given["aria-describedby"]].filter(isSet);
  return attributes;
}

export function single({ start, id, label, mark, hint, error }: Question, input: string): string {
  return `${start}<label for="${id}">${label}${mark}</label>${hint}${error}${input}</div>`;
}

export function fieldset(question: Question, content: string, more = ""): string {
  const { open, name, start, label, mark, hint, error, attributes } = question;
  const ids = [attributes["aria-describedby"], error && open.explained.get(name)].filter(Boolean);
  const description = ids.length > 0 ? ` aria-describedby="${quotable(ids)}"` : "";
  const legend = `<legend>${label}${mark}</legend>`;
  return `${start}<fieldset${more}${description}>${legend}${hint}${error}${content}</fieldset></div>`;
}
