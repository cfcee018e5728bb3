import type { Binding } from "./binding.js";
import type { FormError } from "./errors.js";
import type { FieldChoice } from "./field-type.js";
import { isBlank, withLineFeeds } from "./normal-form.js";
import { notAlone } from "./refusals.js";

/** The values that trimming or a browser's line ends would change, by the text that a page sends for each. */
export function oddChoicesOf(choices: readonly FieldChoice[] = []): ReadonlyMap<string, string> | undefined {
  const isOdd = (value: string): boolean => value !== withLineFeeds(value).trim() || isBlank(value, true);
  const odd = choices.map(({ value }) => String(value)).filter((value) => value !== "" && isOdd(value));
  return odd.length > 0 ? new Map(odd.map((value) => [withLineFeeds(value), value])) : undefined;
}

/** Refuses a list that has an option such as "none of these" beside another. */
export function checkExclusive(binding: Binding): void {
  for (const slot of binding.withExclusive) {
    if (binding.failed.has(slot.name) || binding.isUnasked(slot) || !Array.isArray(slot.value)) continue;
    const chosen = new Set(slot.value.map(String));
    const alone = [slot.field.options.exclusive].flat().find((value) => chosen.has(String(value)));
    if (alone === undefined || chosen.size < 2) continue;
    const label = slot.field.item?.choices?.find(({ value }) => value === String(alone))?.label;
    binding.refuse(slot, notAlone(String(alone), label ?? String(alone)));
  }
}

/** The error with the reader's own label for the option that it names, if it names one. */
export function withOptionLabel(error: FormError, labelOf: (name: string, value: string) => string): FormError {
  const { field, message } = error;
  if (field === null || message.kind !== "scoped" || message.scope !== "validation.exclusive") return error;
  const [{ option } = {}] = message.params as { option?: string }[];
  return option === undefined ? error : { ...error, message: { ...message, params: [labelOf(field, option)] } };
}
