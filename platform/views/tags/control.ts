import { escapeHtml } from "../../support/html.js";
import type { FormatOptions } from "../page.js";
import { type Attributes, classes, isSet, passThrough, quotable, textOf } from "./attributes.js";
import type { OpenForm } from "./open-form.js";

/** What every input reads itself. The rest passes through. */
const OWN = ["name", "id", "class", "value", "aria-describedby", "formatType", "formatPattern"];

const MARKUP = Symbol("markup");

type Settled = Attributes & { [MARKUP]?: { text: string | undefined } };

export const ownAttributes = (...more: string[]): ReadonlySet<string> => new Set([...OWN, ...more]);

/** The attributes that all visible inputs share: name, id, the marks of an error, focus, and the template's own. */
export function control(open: OpenForm, name: string, attributes: Attributes, own: ReadonlySet<string>): string {
  const id = open.addInput(name, isSet(attributes.id) ? quotable(attributes.id) : undefined);
  const isWrong = open.errorsOf(name).length > 0;
  return (
    ` name="${escapeHtml(name)}" id="${id}"` +
    classes(isWrong ? "error" : "", attributes.class) +
    (isWrong ? ` aria-invalid="true"${errorDescription(open, name, attributes)}` : description(attributes)) +
    (takesFocus(open, name, attributes, isWrong) ? " autofocus" : "") +
    passed(attributes, own)
  );
}

/** Says that these attributes never change, so that their markup is made once. A copy may differ in the input's own. */
export function settle(attributes: Settled): void {
  attributes[MARKUP] = { text: undefined };
}

function passed(attributes: Settled, own: ReadonlySet<string>): string {
  const kept = attributes[MARKUP];
  // The clone is one flat string.
  return kept ? (kept.text ??= structuredClone(passThrough(attributes, own))) : passThrough(attributes, own);
}

function description(attributes: Attributes, errorId?: string): string {
  const given = attributes["aria-describedby"];
  if (!isSet(given)) return errorId ? ` aria-describedby="${errorId}"` : "";
  return ` aria-describedby="${quotable(given)}${errorId ? ` ${errorId}` : ""}"`;
}

/** The error may be written after the input, in a summary, or not at all: only the end of the form can tell. */
function errorDescription(open: OpenForm, name: string, attributes: Attributes): string {
  const write = (): string => description(attributes, open.explained.get(name) ?? open.drawing.summarised.get(name));
  return open.explained.has(name) ? write() : open.later(write);
}

function takesFocus({ drawing, focus }: OpenForm, name: string, attributes: Attributes, isWrong: boolean): boolean {
  if (isSet(attributes.autofocus)) drawing.focused = true;
  if (drawing.focused || focus === false || isSet(attributes.disabled)) return false;
  drawing.focused = drawing.errorIds.size > 0 ? isWrong : focus === "" || focus === name;
  return drawing.focused;
}

export function formatOptionsOf(attributes: Attributes, exact: boolean): FormatOptions {
  return { type: textOf(attributes.formatType), pattern: textOf(attributes.formatPattern), exact };
}
