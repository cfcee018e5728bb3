import { fieldType } from "awning";
import { fold, narrow } from "../notation/characters.js";
import { remember } from "../notation/remember.js";

const TEXT = {
  literal: { expected: "a text", read: (written: unknown) => (typeof written === "string" ? written : undefined) },
  convert: (typed: string) => typed,
  schema: { type: "string" },
  compare: false,
  localised: false,
  overridable: true,
} as const;

export const string = fieldType<string>({
  ...TEXT,
  name: "string",
  // The width of a box hints at the length of its answer.
  attributes: ({ options: { maxLength } }) => (maxLength <= 20 ? { size: maxLength + 4 } : {}),
});

export const text = fieldType<string>({ ...TEXT, name: "text", widget: "textarea" });

export const password = fieldType<string>({ ...TEXT, name: "password", secret: true });

const segmenterOf = remember((locale) => new Intl.Segmenter(locale));

export const character = fieldType<string>({
  ...TEXT,
  name: "character",
  convert(typed, { locale, fail }) {
    const isOne = typed.length === 1 || segmenterOf(locale).segment(typed).containing(0)?.segment === typed;
    return isOne ? typed : fail("converter.character.invalidCharacter");
  },
  attributes: { size: 3 },
});

const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LABEL = "(?!-)[\\p{L}\\p{M}\\p{N}-]{1,63}(?<!-)";
// Mail reaches no domain without a dot but localhost, and every top-level domain has two letters or more.
const TOP_LEVEL = `(?=\\p{L}[\\p{L}\\p{M}]|[xX][nN]--)${LABEL}`;
const ADDRESS = `${ATOM}(?:\\.${ATOM})*@(?:(?:${LABEL}\\.)+${TOP_LEVEL}|localhost)`;
const WHOLE_ADDRESS = new RegExp(`^${ADDRESS}$`, "u");
const MAX_ADDRESS_LENGTH = 254;
// Some of these count as letters, marks or digits. Once they are refused, the address is tried in its normal form.
const LOOKALIKE = /[\p{Default_Ignorable_Code_Point}\u02b9\u02bb\u02bc\ufb00-\ufb06\u{1d400}-\u{1d7ff}]/u;

export const email = fieldType<string>({
  ...TEXT,
  name: "email",
  convert(typed, { fail }) {
    const address = typed.length <= MAX_ADDRESS_LENGTH ? narrow(typed).normalize("NFC") : "";
    return WHOLE_ADDRESS.test(address) && !LOOKALIKE.test(address) ? address : fail("converter.email.invalidEmail");
  },
  attributes: { type: "email", autocomplete: "email", spellcheck: "false" },
  // `format: "email"` would refuse addresses in other scripts.
  publishedSchema({ options: { trim = true, minLength = 0 } }) {
    const address = `(?=\\S{1,${MAX_ADDRESS_LENGTH}}\\s*$)${ADDRESS}`;
    if (!trim) return { type: "string", pattern: `^${address}$` };
    const filled = minLength > 1 ? `\\S[\\s\\S]{${minLength - 2},}\\S` : "\\S";
    return { type: "string", pattern: `^\\s*${address}\\s*$`, allOf: [{ pattern: filled }] };
  },
});

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (const [place, digit] of [...digits].reverse().entries()) {
    const weighted = Number(digit) * (place % 2 === 1 ? 2 : 1);
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return sum % 10 === 0;
}

// There is no table of issuers, as one goes out of date and then refuses good cards.
export const creditCard = fieldType<string>({
  ...TEXT,
  name: "creditCard",
  convert(typed, { fail }) {
    const digits = fold(typed).replace(/[ -]/g, "");
    return /^[1-9]\d{11,18}$/.test(digits) && passesLuhn(digits)
      ? digits
      : fail("converter.creditCard.invalidCreditCard");
  },
  review: (digits) => `•••• ${String(digits).slice(-4)}`,
  attributes: { inputmode: "numeric", autocomplete: "cc-number", spellcheck: "false", size: 24 },
});
