import { createRequire } from "node:module";
import { fieldType } from "awning";
import type * as Library from "libphonenumber-js/max";
import { fold } from "../notation/characters.js";
import { checkCountry, COUNTRY_OPTION } from "./places.js";

const require = createRequire(import.meta.url);

/** Loaded at its first use, so that an application with no phone field never pays for it. */
const library = (): typeof Library => require("libphonenumber-js/max");

const MAX_LENGTH = 100;

/** Ofcom keeps these for drama. No phone has one, but hints, demonstrations and tests all use them. */
const UK_DRAMA =
  /^\+44(?:1632960|7700900|8081570|9098790|3069990|2079460|2896496|2920180|1914980|1(?:1[3-8]|[2-6]1)4960)\d{3}$/;

/** `country` is where a number with no country code is dialled from. */
function parse(text: string, country: string | undefined): Library.PhoneNumber | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const { isSupportedCountry, parsePhoneNumberFromString } = library();
  const defaultCountry = country && isSupportedCountry(country) ? country : undefined;
  const typed = fold(text)
    .replace(/^tel[:.]? ?/, "")
    .replace(/^\(\+/, "+(");
  // Most of the world dials 00 for the plus.
  return [typed, typed.replace(/^00/, "+")]
    .map((each) => parsePhoneNumberFromString(each, { defaultCountry, extract: false }))
    .find((number) => number && (number.isValid() || UK_DRAMA.test(number.number)));
}

function exampleIn(country: string | undefined): string {
  if (country === "GB") return "01632 960123";
  const { getExampleNumber } = library();
  const example =
    country && getExampleNumber(country as Library.CountryCode, require("libphonenumber-js/mobile/examples"));
  return example ? example.formatNational() : "+44 1632 960123";
}

export const phone = fieldType<string>({
  name: "phone",
  options: { country: COUNTRY_OPTION },
  check(options, refuse) {
    const { isSupportedCountry } = library();
    checkCountry(options, refuse);
    if (options.country === undefined || isSupportedCountry(options.country)) return;
    refuse("country", `has the country "${options.country}", which has no phone numbers of its own.`, "Remove it.");
  },
  literal: {
    expected: 'a phone number in quotes, such as "+441632960123"',
    read: (written, { country }) => (typeof written === "string" ? parse(written, country)?.number : undefined),
  },
  convert(text, { options, locale, fail }) {
    // A language alone does not tell the country: Vienna's numbers could pass for German ones.
    const country = options.country ?? new Intl.Locale(locale).region;
    const number = parse(text, country);
    if (!number) return fail("converter.phone.invalidPhone", exampleIn(country));
    // E.164 has no place for an extension, which must not be dropped in silence.
    return number.ext ? fail("converter.phone.hasExtension") : number.number;
  },
  format(value, { exact, options: { country } }) {
    const number = exact ? undefined : library().parsePhoneNumberFromString(String(value), { extract: false });
    if (!number) return String(value);
    const national = number.formatNational();
    return country && parse(national, country)?.number === value ? national : number.formatInternational();
  },
  attributes: { type: "tel", autocomplete: "tel", dir: "ltr", width: 20 },
  schema: { type: "string" },
  compare: false,
});
