import type { Field } from "../../forms/field.js";
import { escapeHtml } from "../../support/html.js";
import type { Scopes, Translator } from "../../i18n/translator.js";
import { merged } from "../../support/merged.js";
import { type Attributes, contentOf, isNil, isSet, quotable } from "./attributes.js";
import { settle } from "./control.js";
import { fieldError } from "./errors.js";
import type { Choice } from "./field-choices.js";
import { INPUT_TYPES, textAttributes } from "./field-look.js";
import type { OpenForm } from "./open-form.js";

/** What the `field` tag draws around an input, whatever was typed. The texts are markup. */
interface Frame {
  readonly name: string;
  readonly scopes: Scopes;
  readonly id: string;
  readonly hintId: string;
  /** The start tag of the wrapper. */
  readonly start: string;
  readonly label: string;
  /** Says that an answer is optional. */
  readonly mark: string;
  readonly hint: string;
  /** All the above, as they stand before a single input. */
  readonly caption: string;
  /** For the input. */
  readonly attributes: Attributes;
  /** The field's own choices, once they have been worded. */
  choices: readonly Choice[] | undefined;
}

export interface Question {
  readonly open: OpenForm;
  readonly field: Field;
  readonly frame: Frame;
  readonly error: string;
}

const OWN = new Set(["name", "as", "label", "hint", "options", "optional"]);

/** For each language, the last frame of each field that was drawn with no attributes. */
const frames = new WeakMap<Translator, WeakMap<Field, Frame>>();

export function questionOf(open: OpenForm, name: string, field: Field, kind: string, given: Attributes): Question {
  const isBare = !name.includes("[") && hasNoAttributes(given);
  const frame = isBare ? keptFrame(open, name, field, kind) : frameOf(open, name, field, kind, given);
  const errors = open.errorsOf(name);
  return { open, field, frame, error: errors.length > 0 ? fieldError(open.page, open.drawing, name, errors) : "" };
}

function hasNoAttributes(given: Attributes): boolean {
  for (const key in given) if (!isNil(given[key]) || !OWN.has(key)) return false;
  return true;
}

function keptFrame(open: OpenForm, name: string, field: Field, kind: string): Frame {
  const { translator } = open.page;
  const kept = frames.get(translator)?.get(field);
  const fits = kept?.name === name && kept.scopes === open.form.scopes && kept.id === open.idFor(name);
  if (fits && (!kept.hintId || open.drawing.claim(kept.hintId))) return kept;
  const frame = frameOf(open, name, field, kind, {});
  settle(frame.attributes);
  // A numbered id holds only for this place on this page.
  if (frame.hintId && frame.hintId !== `${frame.id}--hint`) return frame;
  frames.set(translator, (frames.get(translator) ?? new WeakMap<Field, Frame>()).set(field, frame));
  return frame;
}

function frameOf(open: OpenForm, name: string, field: Field, kind: string, given: Attributes): Frame {
  const { form, page, drawing } = open;
  const id = isSet(given.id) ? quotable(given.id) : open.idFor(name);
  const hintText = contentOf((given.hint ?? form.hint(name)) || "");
  const hintId = hintText && drawing.uniqueId(`${id}--hint`);
  const isOptional = given.optional ?? (!field.options.required && kind !== "checkbox" && kind !== "object");
  const start = `<div class="field" data-field="${escapeHtml(name)}">`;
  const label = contentOf(given.label ?? form.label(name));
  const mark = isOptional
    ? ` <span class="optional">${escapeHtml(page.translator.t("awning.field.optional"))}</span>`
    : "";
  const hint = hintText && `<div class="hint" id="${hintId}">${hintText}</div>`;
  // `join` gives one flat string, which is quicker to put into a page than its pieces.
  const caption = [start, `<label for="${id}">`, label, mark, "</label>", hint].join("");
  const attributes = inputAttributes(name, field, kind, given, hintId);
  return { name, scopes: form.scopes, id, hintId, start, label, mark, hint, caption, attributes, choices: undefined };
}

function inputAttributes(name: string, field: Field, kind: string, given: Attributes, hintId: string): Attributes {
  const { required, on, autocomplete } = field.options;
  const isLine = INPUT_TYPES.includes(kind);
  const attributes: Record<string, unknown> = merged(isLine ? textAttributes(field) : {});
  if (kind === "textarea") attributes.rows = 5;
  if (kind === "select" && field.type === "list") attributes.multiple = true;
  if (isLine && given.as) attributes.type = kind;
  if (autocomplete) attributes.autocomplete = autocomplete;
  // A row may be left blank, and `on` lets some buttons through.
  if (required && on === undefined && kind !== "checkboxes" && !name.includes("[")) attributes.required = true;
  for (const key in given) if (!OWN.has(key)) attributes[key] = given[key];
  if (hintId) attributes["aria-describedby"] = [hintId, given["aria-describedby"]].filter(isSet);
  return attributes;
}

export function single({ frame, error }: Question, input: string): string {
  return `${frame.caption}${error}${input}</div>`;
}

export function fieldset({ open, frame, error }: Question, content: string, more = ""): string {
  const { name, start, label, mark, hint, attributes } = frame;
  const ids = [attributes["aria-describedby"], error && open.explained.get(name)].filter(Boolean);
  const description = ids.length > 0 ? ` aria-describedby="${quotable(ids)}"` : "";
  const legend = `<legend>${label}${mark}</legend>`;
  return `${start}<fieldset${more}${description}>${legend}${hint}${error}${content}</fieldset></div>`;
}
