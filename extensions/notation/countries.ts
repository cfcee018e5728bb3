import { createRequire } from "node:module";
import { fold } from "./characters.js";
import { remember } from "./remember.js";

/** How a country writes addresses. A is the street, C the town, S the region and Z the postcode. */
export interface AddressRules {
  /** Such as `A/ZC`, with a slash between lines. */
  readonly lines: string;
  /** The lines for those who do not write in `language`. */
  readonly latinLines?: string;
  readonly language?: string;
  readonly required: string;
  readonly regionName?: string;
  readonly postcodeName?: string;
  /** A pattern, with an example and the letters that some people put before it. */
  readonly postcode?: string;
  readonly example?: string;
  readonly prefix?: string;
}

const require = createRequire(import.meta.url);

/** From Google's libaddressinput, under CC BY 4.0: see tables/README.md. It is read at its first use. */
const table = (): Readonly<Record<string, AddressRules>> => require("../tables/addresses.json");

/** ISO 3166-1's two-letter codes, with AC, TA and XK. */
export const countryCodes = (): string[] => Object.keys(table());

export const isCountry = (code: unknown): code is string => typeof code === "string" && Object.hasOwn(table(), code);

export const addressRulesOf = (code: unknown): AddressRules | undefined =>
  isCountry(code) ? table()[code] : undefined;

const namesIn = remember((locale) => {
  const names = new Intl.DisplayNames(locale, { type: "region" });
  return new Map(countryCodes().map((code) => [code, names.of(code) ?? code]));
});

export const countryName = (code: string, locale: string): string => namesIn(locale).get(code) ?? code;

/** What people call a country, where Intl has another name. */
const OTHER_NAMES = {
  AE: ["UAE"],
  CI: ["Ivory Coast"],
  CZ: ["Czech Republic"],
  GB: ["UK", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland"],
  HK: ["Hong Kong"],
  IE: ["Republic of Ireland"],
  MM: ["Myanmar", "Burma"],
  TR: ["Turkey"],
  US: ["U.S.", "USA", "United States of America"],
};

function keyOf(name: string): string {
  const words = fold(name)
    .replace(/^the /, "")
    .replace("&", "and")
    .replace(/^saint /, "st");
  return words.normalize("NFD").replace(/[\u0300-\u036f\s\p{P}]/gu, "");
}

const codesByName = remember((locale) => {
  const others = Object.entries(OTHER_NAMES).flatMap(([code, names]) => names.map((name) => [code, name] as const));
  return new Map([...others, ...namesIn("en"), ...namesIn(locale)].map(([code, name]) => [keyOf(name), code]));
});

/** Reads a code, or a name in the locale's language or in English. */
export function readCountry(text: string, locale: string): string | undefined {
  if (text.length > 100) return undefined;
  // A code has no accents: in Vietnamese, Áo is Austria and not Angola's AO.
  const code = text.toUpperCase();
  return isCountry(code) ? code : codesByName(locale).get(keyOf(text));
}
