import { type FieldType, fieldType } from "awning";
import { addressRulesOf, countryCodes, countryName, isCountry, readCountry } from "../notation/countries.js";
import { readAnyPostcode, readPostcode } from "../notation/postcodes.js";

export const COUNTRY_OPTION = { description: "a two-letter code, such as GB", type: "string" };

export const checkCountry: NonNullable<FieldType["check"]> = ({ country: code }, refuse) => {
  if (code === undefined || isCountry(code)) return;
  const fix = `Write ${readCountry(code, "en") ?? "its two-letter code, such as GB"}.`;
  refuse("country", `has the country "${code}", which is not an ISO 3166 code.`, fix);
};

export const countryChoices = (): { value: string; labelIn(locale: string): string }[] =>
  countryCodes().map((value) => ({ value, labelIn: (locale: string) => countryName(value, locale) }));

export const country = fieldType<string>({
  name: "country",
  literal: { expected: "a two-letter code, such as GB", read: (written) => (isCountry(written) ? written : undefined) },
  convert: (text, { locale, fail }) => readCountry(text, locale) ?? fail("converter.country.invalidCountry"),
  review: (code, { locale }) => countryName(code, locale),
  choices: countryChoices,
  attributes: { autocomplete: "country" },
  schema: { type: "string" },
  publishedSchema: () => ({ type: "string", enum: countryCodes() }),
  compare: false,
  localised: false,
});

export function postcodeAttributes(code: string | undefined): Record<string, unknown> {
  const pattern = addressRulesOf(code)?.postcode;
  const hasOnlyDigits = pattern !== undefined && !/[A-Z]/.test(pattern);
  const keyboard = hasOnlyDigits ? { inputmode: "numeric" } : { autocapitalize: "characters" };
  return { autocomplete: "postal-code", ...keyboard, spellcheck: "false", dir: "ltr", width: 10 };
}

const readIn = (text: string, code: string | undefined) => (code ? readPostcode(text, code) : readAnyPostcode(text));

export const postcode = fieldType<string>({
  name: "postcode",
  options: { country: COUNTRY_OPTION },
  check(options, refuse) {
    checkCountry(options, refuse);
    if (options.country === undefined || addressRulesOf(options.country)?.postcode) return;
    refuse("country", `has the country "${options.country}", which has no postcodes.`, "Remove the field.");
  },
  literal: {
    expected: "a postcode",
    read: (written, options) => (typeof written === "string" ? readIn(written, options.country) : undefined),
  },
  convert: (text, { options, fail }) => readIn(text, options.country) ?? fail(...invalidPostcode(options.country)),
  attributes: ({ options }) => postcodeAttributes(options.country),
  schema: { type: "string" },
  compare: false,
  localised: false,
});

/** The arguments for `fail`. */
export function invalidPostcode(code: string | undefined): [string, ...unknown[]] {
  const { example, postcodeName } = addressRulesOf(code) ?? {};
  const key = "converter.postcode.invalidPostcode";
  return example ? [key, example, { variant: postcodeName === "zip" ? "zip" : "example" }] : [key];
}
