import type { Field } from "../../forms/field.js";
import { escapeHtml, Html } from "../../support/html.js";
import { merged } from "../../support/merged.js";
import type { Tag, TagCall } from "../extension.js";
import { unescaped } from "../text.js";
import { attribute, type Attributes, isNil, isSet, nameOf, passThrough, textOf } from "./attributes.js";
import { control, formatOptionsOf, ownAttributes } from "./control.js";
import { dependsOnNotation } from "./declarations.js";
import { type OpenForm, openFormOf } from "./open-form.js";
import { isMachineInput, machineInput } from "./machine-inputs.js";

const OWN = ownAttributes("type", "maxlength", "repopulate");
const OWN_OF_HIDDEN = new Set(["name", "value", "type", "formatType", "formatPattern"]);

export function textInput(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  const type = textOf(attributes.type) ?? "text";
  if (type === "password") return passwordInput(open, name, attributes);

  const index = field.type === "list" ? open.nextItem(name) : 0;
  const read = (exact: boolean): string => shownText(open, name, field, index, attributes, exact);
  const shown = isMachineInput(type) ? machineInput(type, read) : { type, text: read(false), exact: false };
  if (shown.exact && dependsOnNotation(field)) open.exact.add(name);
  if (isMachineInput(shown.type)) open.hasMachineInput = true;
  const common = control(open, name, attributes, OWN) + maxLength(field, attributes);
  return `<input type="${escapeHtml(shown.type)}"${common} value="${escapeHtml(shown.text)}">`;
}

export function passwordInput(open: OpenForm, name: string, attributes: Attributes): string {
  const limit = maxLength(open.declaration(name), attributes);
  return `<input type="password"${control(open, name, attributes, OWN)}${limit}>`;
}

export function textArea(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  const value = shownText(open, name, field, field.type === "list" ? open.nextItem(name) : 0, attributes, false);
  // A browser drops one line end after the start tag.
  const guard = value.startsWith("\n") || value.startsWith("\r") ? "\n" : "";
  const common = control(open, name, attributes, OWN) + maxLength(field, attributes);
  return `<textarea${common}>${guard}${escapeHtml(value)}</textarea>`;
}

function shownText(
  open: OpenForm,
  name: string,
  field: Field,
  index: number,
  attributes: Attributes,
  exact: boolean,
): string {
  const texts = open.sourceOf(name).texts(name, unescaped(attributes.value), formatOptionsOf(attributes, exact));
  const { split } = field.options;
  if (split) return texts.join(typeof split === "string" ? split : separatorFor(split));
  return texts[index] ?? "";
}

function separatorFor(split: true | RegExp): string {
  if (split === true) return ", ";
  return [", ", "; ", "\n", " ", "|"].find((separator) => separator.search(split) === 0) ?? ", ";
}

/** Browsers cut pasted text at `maxlength` without a word, so the rule's limit is written only when asked for. */
function maxLength(field: Field, { maxlength }: Attributes): string {
  return attribute("maxlength", maxlength === true ? field.options.maxLength : maxlength);
}

export function hiddenInputs(open: OpenForm, name: string, attributes: Attributes): string {
  const start = `<input type="hidden" name="${escapeHtml(name)}"`;
  const rest = passThrough(attributes, OWN_OF_HIDDEN);
  return hiddenTexts(open, name, attributes)
    .map((text) => `${start} value="${escapeHtml(text)}"${rest}>`)
    .join("");
}

/** A hidden input may be undeclared, for a handler that reads it with `request.param`. */
function hiddenTexts(open: OpenForm, name: string, attributes: Attributes): readonly string[] {
  const field = open.form.fieldAt(name);
  if (!field) return [attributes.value].flat().map((value) => textOf(value) ?? "");
  const exact = isNil(attributes.formatType) && isNil(attributes.formatPattern);
  if (exact && dependsOnNotation(field) && !isSet(attributes.disabled)) open.exact.add(name);
  const form = open.sourceOf(name);
  const [value, options] = [unescaped(attributes.value), formatOptionsOf(attributes, exact)];
  // Each row's form must keep its own id, whatever the page's address binds.
  if (!isNil(value) && !form.isReturned)
    return [value].flat().map((each) => form.seal(name, form.format(name, each, options)));
  const texts = form.texts(name, value, options);
  return texts.length > 0 || field.type === "list" ? texts : [""];
}

/** A body stands for `value`, and wins over it. */
function withBody({ attributes, body }: TagCall): Attributes {
  return body ? merged(attributes, { value: body() }) : attributes;
}

function inputTag(name: string, draw: typeof textInput): Tag {
  return {
    name,
    body: "optional",
    render: (call) => new Html(draw(openFormOf(call, name), nameOf(call, name), withBody(call))),
  };
}

export const text = inputTag("text", textInput);
export const password = inputTag("password", passwordInput);
export const textarea = inputTag("textarea", textArea);
export const hidden = inputTag("hidden", hiddenInputs);
