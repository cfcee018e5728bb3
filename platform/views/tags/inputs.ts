// The tags that write one bare input, and what the bound field shares with them.
import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { AwningError } from "../../support/errors.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { PageForm } from "../page.js";
import { unescaped } from "../text.js";
import {
  attribute,
  AttributeList,
  type Attributes,
  classes,
  formatOptionsOf,
  hiddenInput,
  isNil,
  isSet,
  joinTokens,
  passThrough,
  textOf,
} from "./attributes.js";
import { textForInput } from "./machine-inputs.js";
import { type OpenForm, openFormOf } from "./open-form.js";

/** The attributes that every input reads itself, and `more`. The rest pass through. */
export function ownAttributes(...more: string[]): ReadonlySet<string> {
  return new Set(["name", "id", "class", "value", "aria-describedby", "formatType", "formatPattern", ...more]);
}

const OWN_OF_TEXT = ownAttributes("type", "maxlength", "repopulate");
const OWN_OF_BOX = ownAttributes("checked", "type");
const OWN_OF_FILE = ownAttributes("type", "accept", "multiple", "required");
const OWN_OF_HIDDEN = new Set(["name", "value", "type", "formatType", "formatPattern"]);
const EXACT = { exact: true };

/** The attributes that all visible inputs share: name, id, the marks of an error, focus, and the template's own. */
export function control(open: OpenForm, name: string, attributes: Attributes, own: ReadonlySet<string>): string {
  const id = open.addInput(name, isSet(attributes.id) ? textOf(attributes.id) : undefined);
  const isInvalid = open.errorsOf(name).length > 0;
  const describedBy = (): string => {
    const errorId = isInvalid && (open.inlineErrorIds.get(name) ?? open.pageState.summaryIds.get(name));
    return attribute("aria-describedby", joinTokens(attributes["aria-describedby"], errorId));
  };
  // The error may be written after the input, in a summary, or not at all: only the end of the form can tell.
  const description = isInvalid && !open.inlineErrorIds.has(name) ? open.later(describedBy) : describedBy();
  return (
    ` name="${escapeHtml(name)}" id="${escapeHtml(id)}"` +
    classes(isInvalid ? "error" : "", attributes.class) +
    (isInvalid ? ' aria-invalid="true"' : "") +
    description +
    (open.takesFocus(name, attributes, isInvalid) ? " autofocus" : "") +
    passThrough(attributes, own)
  );
}

/** Reads the text of the next input of this name, in a machine's notation or in the person's. */
export function textReader(
  open: OpenForm,
  name: string,
  field: PreparedField,
  attributes: Attributes,
): (exact: boolean) => string {
  const index = field.type === "list" ? open.nextItem(name) : 0;
  const { split } = field.options;
  return (exact) => {
    const texts = open.sourceOf(name).texts(name, unescaped(attributes.value), formatOptionsOf(attributes, exact));
    return split ? texts.join(typeof split === "string" ? split : separatorFor(split)) : (texts[index] ?? "");
  };
}

function separatorFor(split: true | RegExp): string {
  if (split === true) return ", ";
  return [", ", "; ", "\n", " ", "|"].find((separator) => separator.search(split) === 0) ?? ", ";
}

/** Browsers cut pasted text at `maxlength` without a word, so the rule's limit is written only when asked for. */
export function maxLengthOf(field: PreparedField, { maxlength }: Attributes): unknown {
  return maxlength === true ? field.options.maxLength : maxlength;
}

/** A browser drops one line end after a textarea's start tag, so a text that starts with one needs another. */
export function textareaContent(text: string): string {
  return text.startsWith("\n") || text.startsWith("\r") ? `\n${text}` : text;
}

function textControl(open: OpenForm, name: string, attributes: Attributes): string {
  const limit = maxLengthOf(open.declaration(name), attributes);
  return control(open, name, attributes, OWN_OF_TEXT) + attribute("maxlength", limit);
}

function textInput(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  const wanted = textOf(attributes.type) ?? "text";
  if (wanted === "password") return passwordInput(open, name, attributes);
  const { type, text, exact } = textForInput(wanted, textReader(open, name, field, attributes));
  if (exact) open.markExact(name, field);
  return `<input type="${escapeHtml(type)}"${textControl(open, name, attributes)} value="${escapeHtml(text)}">`;
}

function passwordInput(open: OpenForm, name: string, attributes: Attributes): string {
  return `<input type="password"${textControl(open, name, attributes)}>`;
}

function textArea(open: OpenForm, name: string, attributes: Attributes): string {
  const text = textReader(open, name, open.declaration(name), attributes)(false);
  return `<textarea${textControl(open, name, attributes)}>${escapeHtml(textareaContent(text))}</textarea>`;
}

export function hiddenInputs(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.form.fieldAt(name);
  if (field?.needsParts) {
    return (field.parts ?? []).map(({ key }) => hiddenInputs(open, `${name}.${key}`, attributes)).join("");
  }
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
  if (exact && !isSet(attributes.disabled)) open.markExact(name, field);
  const form = open.sourceOf(name);
  const [value, options] = [unescaped(attributes.value), formatOptionsOf(attributes, exact)];
  // Each row's form must keep its own id, whatever the page's address binds.
  if (!isNil(value) && !form.isReturned)
    return [value].flat().map((each) => form.seal(name, form.format(name, each, options)));
  const texts = form.texts(name, value, options);
  return texts.length > 0 || field.type === "list" ? texts : [""];
}

/** An option's value in a machine's notation, so that it means the same in every locale. */
export function choiceText(form: PageForm, name: string, value: unknown): string {
  const given = unescaped(value);
  if (isNil(given)) return "";
  return typeof given === "object" ? form.format(name, given, EXACT) : String(given);
}

/** Whether a lone checkbox or radio is ticked. `checked` is the value to compare with when the form has none, or true. */
export function isChosen(
  open: OpenForm,
  type: "checkbox" | "radio",
  name: string,
  text: string,
  checked: unknown,
): boolean {
  const source = open.sourceOf(name);
  const chosen = source.chosen(name, checked === true && text !== "false" ? text : unescaped(checked));
  // An optional boolean that was never given a value is false, which must not overrule `checked`.
  const isUnanswered = type === "checkbox" && chosen[0] === "false" && !open.wasPosted;
  return chosen.includes(text) || (checked === true && isUnanswered);
}

function box(open: OpenForm, type: "checkbox" | "radio", name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  open.markChoice(name, field, attributes);
  const text = choiceText(open.form, name, attributes.value ?? true);
  const checked = isChosen(open, type, name, text, attributes.checked) ? " checked" : "";
  const value = escapeHtml(open.form.seal(name, text));
  return `<input type="${type}"${control(open, name, attributes, OWN_OF_BOX)} value="${value}"${checked}>`;
}

function radioInput(open: OpenForm, name: string, attributes: Attributes): string {
  if (!isNil(attributes.value)) return box(open, "radio", name, attributes);
  const fix = `Write it like {% radio "${name}", value: "yes" %}.`;
  throw new AwningError("AWN_BAD_TEMPLATE", `The radio "${name}" has no value.`, { fix });
}

/** What a file input takes from its declaration. A file that is still held meets `required`. */
export function fileAttributes(field: PreparedField, given: Attributes, hasFiles: boolean): Attributes {
  const accept = given.accept ?? itemOf(field)?.options.accept ?? field.options.accept;
  return {
    accept: Array.isArray(accept) ? accept.join(",") : accept,
    multiple: given.multiple ?? field.type === "list",
    required: !hasFiles && given.required,
  };
}

/** A file that a field still holds, as a widget sees it. */
export interface BoundFile {
  /** The value of the `_remove` checkbox that drops it. */
  readonly id: string;
  readonly name: string;
  readonly size: string;
  readonly url: string | undefined;
  readonly removeLabel: string;
  /** The hidden input that keeps it. The form adds it where the widget does not. */
  readonly marker: Html;
}

export function boundFiles(open: OpenForm, name: string): BoundFile[] {
  const { page } = open;
  const files = open.sourceOf(name).files(name);
  return files.map((file) => ({
    id: file.id,
    name: file.name,
    size: page.format(file.size, { type: "bytes" }),
    url: file.url,
    removeLabel: page.translator.t("awning.file.remove"),
    marker: new Html(hiddenInput("_kept", file.id)),
  }));
}

function fileInput(open: OpenForm, name: string, attributes: Attributes, call: TagCall): string {
  const files = boundFiles(open, name);
  const own = new AttributeList(fileAttributes(open.declaration(name), attributes, files.length > 0));
  const list = files.length > 0 ? call.partial("widgets/kept-files", { field: { name, files } }).markup : "";
  return `${list}<input type="file"${control(open, name, attributes, OWN_OF_FILE)}${own.markup}>`;
}

function inputTag(name: string, body: Tag["body"], write: typeof fileInput): Tag {
  return {
    name,
    body,
    render(call) {
      const open = openFormOf(call, name);
      const [inputName, given] = open.inputName(call, name);
      // A body stands for `value`, and wins over it.
      return new Html(write(open, inputName, call.body ? { ...given, value: call.body() } : given, call));
    },
  };
}

export const INPUT_TAGS: readonly Tag[] = [
  inputTag("text", "optional", textInput),
  inputTag("password", "optional", passwordInput),
  inputTag("hidden", "optional", hiddenInputs),
  inputTag("textarea", "optional", textArea),
  inputTag("checkbox", false, (open, name, attributes) => box(open, "checkbox", name, attributes)),
  inputTag("radio", false, radioInput),
  inputTag("file", false, fileInput),
];
