// The choices that an `options` function offers for a field, in an action or on a wizard's step.
import type { PreparedField } from "./field.js";
import { type Formats, itemOf, type Reader } from "./formats.js";
import { withLineFeeds } from "./normal-form.js";

/** What an `options` function lists. */
export type Option = string | number | { readonly value: unknown; readonly label?: string; readonly hint?: string };

export interface OfferedChoice {
  /** The text that the input sends. */
  readonly value: string;
  readonly label: string;
  readonly hint: string | undefined;
}

/** By the field's name. */
export type OfferedChoices = ReadonlyMap<string, readonly OfferedChoice[]>;

const EXACT = { exact: true };

export function choicesFrom(
  options: readonly Option[],
  field: PreparedField | undefined,
  formats: Formats,
  reader: Reader,
): OfferedChoice[] {
  return options.map((option) => {
    const { value, label, hint } = typeof option === "object" && "value" in option ? option : { value: option };
    const text = formats.offered(itemOf(field), value, EXACT, reader);
    return { value: text, label: label ?? text, hint };
  });
}

/** A field's value, or each of its items, as a choice would send it. */
export function choiceTextsOf(
  value: unknown,
  field: PreparedField | undefined,
  formats: Formats,
  reader: Reader,
): string[] {
  return [value ?? []].flat().map((each) => formats.held(itemOf(field), each, EXACT, reader));
}

/** The typed texts decide where a converter has made objects of them, and the value's texts where it has tidied them. */
export function isOffered(
  choices: readonly OfferedChoice[],
  typed: readonly string[],
  valueTexts: () => string[],
): boolean {
  const offered = new Set(choices.map(({ value }) => withLineFeeds(value)));
  const isAmong = (text: string): boolean => offered.has(withLineFeeds(text));
  return typed.every((text) => !text.trim() || isAmong(text)) || valueTexts().every(isAmong);
}
