import { type Address, fieldType, type FieldRules } from "awning";
import { addressRulesOf, type AddressRules, countryName, readCountry } from "../notation/countries.js";
import { readPostcode } from "../notation/postcodes.js";
import { checkCountry, COUNTRY_OPTION, countryChoices, invalidPostcode, postcodeAttributes } from "./places.js";

type Part = keyof Address;

const PARTS_BY_LETTER: Readonly<Record<string, readonly Part[]>> = {
  A: ["line1", "line2"],
  C: ["town"],
  S: ["region"],
  Z: ["postcode"],
};
const LETTERS = "ACSZ";
const WRITTEN_PARTS = Object.values(PARTS_BY_LETTER).flat();
const ANY_COUNTRY: AddressRules = { lines: "A/C/S/Z", required: "A" };
const NAMED_REGIONS = ["county", "state", "province", "prefecture"];
const MAX_LENGTH = 200;

const REQUIRED = "validation.required.valueNotPresent";

function rulesOf(country: string | undefined): AddressRules {
  const rules = addressRulesOf(country) ?? ANY_COUNTRY;
  // The Royal Mail needs no county, but people expect to give one.
  return country === "GB" ? { ...rules, lines: "A/C/S/Z", regionName: "county" } : rules;
}

/** The lines in the order in which a reader of this locale writes them. */
function linesOf({ lines, latinLines, language }: AddressRules, locale: string): string[] {
  return (latinLines && language !== locale.split("-")[0] ? latinLines : lines).split("/");
}

const partsOf = (letters: string): Part[] => [...new Set(letters)].flatMap((letter) => PARTS_BY_LETTER[letter] ?? []);

const requiredParts = ({ required }: AddressRules): Part[] => partsOf(required).filter((part) => part !== "line2");

/** Where the person chooses the country, only that choice can tell which parts are required. */
function boxesOf({ options: { country, autocomplete } }: FieldRules) {
  const rules = rulesOf(country);
  const { regionName = country && "province", postcodeName } = rules;
  const box = (name: Part, token: string, attributes: object = {}, label: string = name) => ({
    name,
    label: `awning.address.${label}`,
    required: country || name === "line2" ? requiredParts(rules).includes(name) : undefined,
    attributes: {
      ...attributes,
      autocomplete: autocomplete === "off" ? "off" : `${autocomplete ?? ""} ${token}`.trim(),
    },
  });
  const boxes = [
    box("line1", "address-line1"),
    box("line2", "address-line2"),
    box("town", "address-level2", { width: 20 }),
    box("region", "address-level1", { width: 20 }, NAMED_REGIONS.includes(regionName) ? regionName : "region"),
    box("postcode", "postal-code", postcodeAttributes(country), postcodeName === "zip" ? "zip" : "postcode"),
  ];
  if (!country) return [...boxes, { ...box("country", "country"), choices: countryChoices() }];
  const asked = partsOf(rules.lines + (rules.latinLines ?? ""));
  return boxes.filter(({ name }) => asked.includes(name));
}

const keptParts = (country: string | undefined): Part[] => (country ? WRITTEN_PARTS : [...WRITTEN_PARTS, "country"]);

/** A pasted line often brings its comma, and a JSON body may bring a line break. */
const tidy = (text = ""): string => text.replace(/\s+/g, " ").replace(/ ?,$/, "");

export const address = fieldType<Address, Part>({
  name: "address",
  options: {
    country: COUNTRY_OPTION,
    autocomplete: { description: "shipping, billing or off", type: "string" },
  },
  check: checkCountry,
  parts: boxesOf,
  arrange(locale, { country }) {
    return [...partsOf((country ? linesOf(rulesOf(country), locale).join("") : "") + LETTERS), "country"];
  },
  convert(texts, { options, locale, fail }) {
    const country: string | undefined = options.country ?? readCountry(texts.country, locale);
    const rules = rulesOf(country);
    const value = Object.fromEntries(WRITTEN_PARTS.map((part) => [part, tidy(texts[part]) || null]));
    const failures = WRITTEN_PARTS.flatMap((part) => {
      const text = value[part];
      if (!text) return requiredParts(rules).includes(part) ? fail(REQUIRED).at(part) : [];
      if (text.length > MAX_LENGTH) return fail("validation.maxlength.valueTooLong", MAX_LENGTH).at(part);
      if (part !== "postcode" || !country || !rules.postcode) return [];
      value.postcode = readPostcode(text, country) ?? null;
      return value.postcode ? [] : fail(...invalidPostcode(country)).at(part);
    });
    if (!country) failures.push(fail(texts.country ? "converter.country.invalidCountry" : REQUIRED).at("country"));
    if (failures.length > 0) return failures;
    return (options.country ? value : { ...value, country }) as unknown as Address;
  },
  split: (value) => Object.fromEntries(keptParts(undefined).map((part) => [part, String(value[part] ?? "")])),
  format(value, { options, locale }) {
    if (typeof value !== "object") return String(value);
    const lines = linesOf(rulesOf(options.country ?? value.country), locale);
    // What the person gave is shown, even where their country's post does not use it.
    const unused = [...LETTERS].filter((letter) => !lines.join("").includes(letter));
    const texts = [...lines, ...unused].map((line) =>
      [...line]
        .map((letter) => partsOf(letter).flatMap((part) => value[part] || []))
        .flatMap((parts) => parts.join(", ") || [])
        .join(" "),
    );
    return [...texts, value.country && countryName(value.country, locale)].filter(Boolean).join(", ");
  },
  schema: ({ options }) => ({
    type: "object",
    properties: Object.fromEntries(keptParts(options.country).map((part) => [part, { type: ["string", "null"] }])),
  }),
  compare: false,
  localised: false,
});
