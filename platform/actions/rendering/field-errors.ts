// Chooses the words for a field's error. The first that exists wins: the bundle's text for this field, the
// declaration's `errors`, the bundle's general text, a wizard's instruction, and the built-in message.
import type { PreparedField } from "../../forms/field.js";
import { plainWording } from "../../i18n/phrase.js";
import type { Scopes, Translator, Wording } from "../../i18n/translator.js";
import type { Message } from "../../support/message.js";

/** A field in error, and what it is called. */
export interface ErrorSubject {
  readonly name: string;
  readonly field: PreparedField;
  readonly label: string;
  readonly short: string | undefined;
}

/** How a wizard's form differs from an action's in its words. */
export interface FormWording {
  /** Puts earlier answers into a declared text. */
  fill(text: string): string;
  fillMarkdown(text: string): string;
  readonly hasSeveralQuestions: boolean;
  /** A message that says what to do, in place of a built-in one. `subject` is its `{0}`, if it names the field. */
  instruction(message: Message, about: ErrorSubject): { message: Message; subject: string | undefined } | undefined;
}

export interface ErrorSetting {
  readonly translator: Translator;
  readonly scopes: Scopes;
  readonly wording: FormWording | undefined;
  /** The fields whose `errors` may hold the text: this one, then the list or answer that it is part of. */
  readonly owners: readonly PreparedField[];
}

const RULES: Readonly<Record<string, string>> = {
  minvalue: "min",
  maxvalue: "max",
  minlength: "minLength",
  maxlength: "maxLength",
  maxwords: "maxWords",
  "file.fileTooBig": "maxSize",
  "file.wrongType": "accept",
  "file.notAFile": "invalid",
  text: "invalid",
  json: "invalid",
};

/** `isUnnamed` marks a built-in text that does not say which field it is about. */
export function wordError(
  message: Message,
  subject: ErrorSubject,
  value: string,
  setting: ErrorSetting,
): Wording & { readonly isUnnamed?: boolean } {
  const { translator, scopes, wording } = setting;
  const { field, label, short } = subject;
  const about = { bareName: field.bareName, label: short ?? label, value };
  const origin = translator.originOf(message, scopes, field.bareName);
  const declared = declaredText(message, origin === "field", setting);
  if (declared !== undefined) return plainWording(wording?.fill(declared) ?? declared);
  if (origin !== "built-in" || !wording) return translator.error(message, scopes, about);

  const instruction = wording.instruction(message, subject);
  const name = instruction?.subject ?? about.label;
  const worded = translator.error(instruction?.message ?? message, scopes, { ...about, label: name });
  return { ...worded, isUnnamed: instruction ? !instruction.subject : !worded.text.includes(name) };
}

function declaredText(message: Message, isReworded: boolean, { translator, scopes, owners }: ErrorSetting) {
  const rule = ruleOf(message);
  if (rule === undefined) return undefined;
  // One box left empty is not the whole answer left empty.
  const asked = rule === "required" ? owners.slice(0, 1) : owners;
  for (const { bareName, options } of asked) {
    const written = isReworded || !Object.hasOwn(options.errors ?? {}, rule) ? undefined : options.errors?.[rule];
    const text = translator.find(`${bareName}.errors.${rule}`, scopes) ?? (written && translator.find(written, scopes));
    if (text ?? written) return text ?? written;
  }
  return undefined;
}

/** The key in `errors` that a message comes under. A text that the application's own check gave has none. */
function ruleOf(message: Message): string | undefined {
  if (message.kind !== "scoped") return undefined;
  const [area, name = ""] = message.scope.split(".");
  return area === "validation" ? (RULES[`${name}.${message.key}`] ?? RULES[name] ?? name) : "invalid";
}
