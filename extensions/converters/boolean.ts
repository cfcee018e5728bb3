import { converter } from "awning";
import { fold } from "../notation/characters.js";

// Intl has no words for yes and no. Words that mean yes in one language and no in another, such as "tak", are left out.
const YES = new Set(
  "true t yes y on ja oui sí si sì sim da да так ano áno kyllä igen evet ναι نعم بله כן हाँ はい 是 예 네".split(" "),
);
const NO = new Set(
  "false f no n off nein nee nej nei non não nu ne nie нет ні не ei nem hayır όχι لا خیر לא नहीं いいえ 否 아니요".split(
    " ",
  ),
);

export const boolean = converter<boolean>({
  name: "boolean",
  convert(text, { fail }) {
    const word = fold(text);
    if (YES.has(word)) return true;
    if (NO.has(word)) return false;
    return /^[+-]?\d+$/.test(word) ? Number(word) > 0 : fail("converter.boolean.invalidBoolean");
  },
});
