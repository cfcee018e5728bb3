// The options that a field offers to choose from.
import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { AwningError } from "../../support/errors.js";
import type { PageForm } from "../page.js";
import { type Attributes, displayed, isSet, type Text } from "./attributes.js";
import { choiceText } from "./inputs.js";

interface Offer {
  /** In a machine's notation, and not encrypted. */
  readonly text: string;
  readonly label: Text;
  readonly hint?: Text | undefined;
}

const NONE: readonly never[] = [];

/** The tag's `options`, or else the declaration's choices. */
export function offersOf(
  form: PageForm,
  name: string,
  declared: PreparedField,
  options: unknown,
  locale: string,
): Offer[] {
  if (Array.isArray(options)) {
    return options.map((option: unknown) => {
      const isPair = typeof option === "object" && option !== null && "value" in option;
      const { value, label, hint } = (isPair ? option : { value: option }) as Attributes;
      const text = choiceText(form, name, value);
      return { text, label: displayed(label ?? text), hint: (isSet(hint) && displayed(hint)) || undefined };
    });
  }
  const item = itemOf(declared);
  if (!item?.choices) {
    const fix = "Give it options: a list of { value, label }.";
    throw new AwningError("AWN_BAD_TEMPLATE", `The field "${name}" has no options to choose from.`, { fix });
  }
  const hasHints = Boolean(declared.rules.options.hints ?? item.rules.options.hints);
  const offers = item.choices.map(({ value }) => ({
    text: value,
    label: form.optionLabel(name, value),
    hint: hasHints ? form.optionHint(name, value) : undefined,
  }));
  if (!item.choices[0]?.labelIn) return offers;
  const { compare } = new Intl.Collator(locale);
  return offers.sort((a, b) => compare(a.label, b.label));
}

/** The options, such as "none of these", that cannot be chosen with another. */
export function exclusiveValuesOf({ rules: { options } }: PreparedField): readonly unknown[] {
  return options.exclusive === undefined ? NONE : [options.exclusive].flat().map(String);
}
