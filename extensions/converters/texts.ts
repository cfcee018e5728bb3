import { converter } from "awning";
import { fold, narrow } from "../notation/characters.js";
import { remember } from "../notation/remember.js";

export const string = converter<string>({ name: "string", convert: (typed) => typed });
export const text = converter<string>({ name: "text", convert: (typed) => typed });
export const password = converter<string>({ name: "password", convert: (typed) => typed });

export const enumeration = converter<string>({
  name: "enum",
  convert(typed, { options: { values }, fail }) {
    return Array.isArray(values) && values.includes(typed) ? typed : fail("converter.enum.notAnEnumeratedValue");
  },
});

const segmenterOf = remember((locale) => new Intl.Segmenter(locale));

export const character = converter<string>({
  name: "character",
  convert(typed, { locale, fail }) {
    const isOne = typed.length === 1 || segmenterOf(locale).segment(typed).containing(0)?.segment === typed;
    return isOne ? typed : fail("converter.character.invalidCharacter");
  },
});

const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LABEL = "(?!-)[\\p{L}\\p{M}\\p{N}-]{1,63}(?<!-)";
const ADDRESS = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})*$`, "u");
const MAX_ADDRESS_LENGTH = 254;

export const email = converter<string>({
  name: "email",
  convert(typed, { fail }) {
    const address = narrow(typed);
    return address.length <= MAX_ADDRESS_LENGTH && ADDRESS.test(address)
      ? address
      : fail("converter.email.invalidEmail");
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
export const creditCard = converter<string>({
  name: "creditCard",
  convert(typed, { fail }) {
    const digits = fold(typed).replace(/[ -]/g, "");
    return /^[1-9]\d{11,18}$/.test(digits) && passesLuhn(digits)
      ? digits
      : fail("converter.creditCard.invalidCreditCard");
  },
});
