import { fold } from "./characters.js";
import { addressRulesOf, countryCodes } from "./countries.js";
import { remember } from "./remember.js";

const MAX_LENGTH = 40;

const patternOf = remember((country) => new RegExp(`^(?:${addressRulesOf(country)?.postcode})$`));

/** A postcode as its country writes it, whatever case, spaces and hyphens it was typed with. */
export function readPostcode(text: string, country: string): string | undefined {
  const { postcode, example = "", prefix } = addressRulesOf(country) ?? {};
  if (!postcode || text.length > MAX_LENGTH) return undefined;
  const typed = fold(text)
    .toUpperCase()
    .replace(/[ .,〒-]/g, "");
  const forms = [typed];
  for (const letters of [country, prefix]) {
    if (letters && typed.startsWith(letters)) forms.push(typed.slice(letters.length));
  }
  if (postcode.startsWith(country)) forms.push(country + typed);
  const marks = new Set([/[ -]/.exec(example)?.[0] ?? "", "-", " ", ""]);
  const spellings = forms.flatMap((form) => [...marks].flatMap((mark) => withMark(form, mark)));
  // Ireland's pattern alone would take any word of seven letters.
  return spellings.find((each) => patternOf(country).test(each) && (country !== "IE" || /^[A-Z]\d/.test(each)));
}

function withMark(code: string, mark: string): string[] {
  if (mark === "") return [code];
  return Array.from(code.slice(1), (_, at) => code.slice(0, at + 1) + mark + code.slice(at + 1));
}

/** A postcode of a country that is not known. Only Britain's and Canada's are distinct enough to be spaced afresh. */
export function readAnyPostcode(text: string): string | undefined {
  const distinct = readPostcode(text, "GB") ?? readPostcode(text, "CA");
  if (distinct || !/\p{Nd}/u.test(text)) return distinct;
  return countryCodes().some((country) => readPostcode(text, country)) ? fold(text).toUpperCase() : undefined;
}
