// A form learns its protocol from the markup of its body, so it holds whoever wrote the inputs: a built-in tag, a
// replaced tag or widget, or the view itself.
import { escapeHtml, Html } from "../../support/html.js";
import { unescaped } from "../text.js";
import { isMachineInput } from "./machine-inputs.js";
import type { OpenForm } from "./open-form.js";

export interface Controls {
  /** The declared checkboxes and multi-selects, which send nothing when they are empty. */
  readonly shown: Set<string>;
  /** The names of the file inputs. */
  readonly uploads: Set<string>;
  /** It has an input, such as a date, that the browser empties when it cannot read it. */
  readonly dateInputs: Set<string>;
  hasMachineInput: boolean;
  /** A person can type or choose something. */
  hasInputs: boolean;
  hasSubmitButton: boolean;
  /** The first submit button adds or removes a row. */
  startsWithRowButton?: boolean;
  /** The first submit button that does neither. `markup` is its start tag, without the closing bracket. */
  mainButton?: { readonly name: string | undefined; readonly markup: string; readonly isDisabled: boolean };
}

interface StartTag {
  /** In lower case. The end of a fieldset is `/fieldset`. */
  readonly element: string;
  readonly start: number;
  readonly end: number;
  readonly name: string | undefined;
  readonly type: string | undefined;
  readonly form: string | undefined;
  readonly isDisabled: boolean;
  readonly isMultiple: boolean;
}

// A name with a hyphen is a custom element, which may be a form control too.
const OPENING = /<(?:!--|(input|select|textarea|button|\/?fieldset|script|style|[a-z]\w*-[\w-]*)(?=[\s/>]))/gi;
const WANTED = String.raw`(?:name|type|form|disabled|multiple)(?=[\s/>=])`;
const OTHER = String.raw`(?!${WANTED})[^\s/>=]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]*))?`;
const VALUE = String.raw`\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))`;
/** Skips to the next attribute that matters and reads it, or else to the end of the tag. It always matches. */
const NEXT_ATTRIBUTE = new RegExp(String.raw`(?:[\s/]+|${OTHER})*(?:(${WANTED})(?:${VALUE})?)?`, "iy");
const VALUE_ATTRIBUTE = new RegExp(String.raw`\svalue${VALUE}`, "i");
const TYPED = new Set(["text", "search", "tel", "email", "url", "password"]);
/** What these hold is text, although it may look like tags. */
const RAW_TEXT_ENDS = new Map(["script", "style", "textarea"].map((name) => [name, new RegExp(`</${name}`, "gi")]));

/** The tags that matter to a form, in page order. */
function tagsIn(markup: string): StartTag[] {
  const tags: StartTag[] = [];
  OPENING.lastIndex = 0;
  for (let match = OPENING.exec(markup); match; match = OPENING.exec(markup)) {
    const tag = match[1] ? readTag(markup, match[1].toLowerCase(), match.index) : undefined;
    if (tag) tags.push(tag);
    const next = tag ? endOfRawText(markup, tag) : markup.indexOf("-->", match.index + 2);
    if (next < 0) break;
    OPENING.lastIndex = next;
  }
  return tags;
}

function endOfRawText(markup: string, { element, end }: StartTag): number {
  const closing = RAW_TEXT_ENDS.get(element);
  if (!closing) return end;
  closing.lastIndex = end;
  return closing.exec(markup)?.index ?? -1;
}

function readTag(markup: string, element: string, start: number): StartTag {
  let name: string | undefined, type: string | undefined, form: string | undefined;
  let isDisabled = false;
  let isMultiple = false;
  NEXT_ATTRIBUTE.lastIndex = start + element.length + 1;
  for (let match = NEXT_ATTRIBUTE.exec(markup); match?.[1]; match = NEXT_ATTRIBUTE.exec(markup)) {
    const attribute = match[1].toLowerCase();
    const value = match[2] ?? match[3] ?? match[4] ?? "";
    // Of two attributes with one name, a browser takes the first.
    if (attribute === "name") name ??= decode(value);
    else if (attribute === "type") type ??= value.toLowerCase();
    else if (attribute === "form") form ??= decode(value);
    else if (attribute === "disabled") isDisabled = true;
    else if (attribute === "multiple") isMultiple = true;
  }
  return { element, start, end: NEXT_ATTRIBUTE.lastIndex, name, type, form, isDisabled, isMultiple };
}

const decode = (value: string): string => (value.includes("&") ? (unescaped(new Html(value)) as string) : value);

/** Reads the controls in a form's body, and marks as exact those that a browser sends in a machine's notation. */
export function findControls(open: OpenForm, body: string, formId: string | undefined): Controls {
  const controls: Controls = {
    shown: new Set(),
    uploads: new Set(),
    dateInputs: new Set(),
    hasMachineInput: false,
    hasInputs: false,
    hasSubmitButton: false,
  };
  /** Whether each open fieldset is disabled. */
  const fieldsets: boolean[] = [];
  for (const tag of tagsIn(body)) {
    const { element, name } = tag;
    if (element === "fieldset") fieldsets.push(tag.isDisabled);
    else if (element === "/fieldset") fieldsets.pop();
    else if (tag.form !== undefined && tag.form !== formId) continue;
    else if (isButton(tag)) addButton(controls, tag, body);
    else if (name && tag.type !== "hidden")
      addInput(controls, open, name, tag, !tag.isDisabled && !fieldsets.includes(true));
  }
  return controls;
}

/** The names of the controls in some markup, and of the rows that they are in. */
export function controlNamesIn(markup: string): Set<string> {
  const withRows = (name: string): string[] => [
    name,
    ...Array.from(name.matchAll(/\]/g), ({ index }) => name.slice(0, index + 1)),
  ];
  return new Set(tagsIn(markup).flatMap(({ name }) => (name ? withRows(name) : [])));
}

function isButton({ element, type }: StartTag): boolean {
  return element === "button" || type === "submit" || type === "image" || type === "button" || type === "reset";
}

function addButton(controls: Controls, { type, name, start, end, isDisabled }: StartTag, body: string): void {
  if (type === "button" || type === "reset") return;
  const isRowButton = name === "_add" || name === "_remove";
  controls.startsWithRowButton ??= isRowButton;
  if (!isRowButton) controls.mainButton ??= { name, markup: body.slice(start, end), isDisabled };
  controls.hasSubmitButton = true;
}

function addInput(controls: Controls, open: OpenForm, name: string, tag: StartTag, isEnabled: boolean): void {
  const { element, type = "" } = tag;
  controls.hasInputs ||= isEnabled;
  // A script may enable these two later.
  if (type === "file") controls.uploads.add(name);
  if (isMachineInput(type)) {
    controls.hasMachineInput = true;
    const field = open.form.fieldAt(name);
    if (field) open.markExact(name, field);
    if (field && type.startsWith("date") && open.exact.has(name)) controls.dateInputs.add(name);
  }
  const isCustom = element.includes("-");
  if (!isEnabled || !(type === "checkbox" || (element === "select" && tag.isMultiple) || isCustom)) return;
  const field = open.form.fieldAt(name);
  // A custom element counts only where a tag bound the field for it, since `name` may mean anything there.
  if (field && (!isCustom || (open.inputs.has(name) && (field.isCheckbox || field.type === "list"))))
    controls.shown.add(name);
}

/**
 * A type reads all the boxes of an answer in one notation. Where a person types into one of them, that must be the
 * person's notation, so a `number` or `date` input beside it becomes a text input.
 */
export function withOneNotation(open: OpenForm, body: string): string {
  const wholeOf = (name: string): string => name.slice(0, name.lastIndexOf("."));
  const isPart = (name: string): boolean => name.includes(".") && open.form.fieldAt(name)?.whole !== undefined;
  const exactParts = open.exact.size > 0 ? [...open.exact].filter(isPart) : [];
  if (exactParts.length === 0) return body;
  const typedWholes = tagsIn(body).flatMap((tag) => (isTyped(tag) && isPart(tag.name) ? [wholeOf(tag.name)] : []));
  let markup = body;
  for (const name of exactParts.filter((part) => typedWholes.includes(wholeOf(part)))) {
    open.exact.delete(name);
    const input = inputIn(markup, name);
    if (!input || !isMachineInput(input.type ?? "")) continue;
    const [text = ""] = open.sourceOf(name).texts(name, undefined, { exact: false });
    const tag = markup.slice(input.start, input.end).replace(VALUE_ATTRIBUTE, "");
    const more = `${input.type === "number" && !tag.includes(" inputmode=") ? ' inputmode="decimal"' : ""} value="${escapeHtml(text)}"`;
    markup = withTextInput(markup.slice(0, input.start) + tag + more + markup.slice(input.end), name);
  }
  return markup;
}

function isTyped(tag: StartTag): tag is StartTag & { name: string } {
  const { element, name, type = "text", isDisabled } = tag;
  return Boolean(name) && !isDisabled && (element === "textarea" || (element === "input" && TYPED.has(type)));
}

/** The type of the first visible `<input>` of this name. Undefined when there is none. */
export function inputTypeIn(markup: string, name: string): string | undefined {
  const input = inputIn(markup, name);
  return input && (input.type ?? "text");
}

/** The markup with that input made a text input. */
export function withTextInput(markup: string, name: string): string {
  const input = inputIn(markup, name);
  if (!input) return markup;
  const tag = markup.slice(input.start, input.end).replace(/\stype\s*=\s*(["']?)[\w-]+\1/i, ' type="text"');
  return markup.slice(0, input.start) + tag + markup.slice(input.end);
}

function inputIn(markup: string, name: string): StartTag | undefined {
  return tagsIn(markup).find((tag) => tag.element === "input" && tag.name === name && tag.type !== "hidden");
}
