import { fieldType } from "awning";
import { narrow } from "../notation/characters.js";

const MAX_LENGTH = 2048;
const HOST = /^(?:(?!-)[a-z\d_-]{1,63}(?<!-)\.)+(?:[a-z]{2,63}|xn--[a-z\d-]+)$/;
const IP_ADDRESS = /^https?:\/\/(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:]+\])(?:[:/?#]|$)/i;

/** Only http and https, so that the value is safe in a link. */
function readUrl(typed: string): string | undefined {
  if (typed.length > MAX_LENGTH) return undefined;
  // Mail programs put an address between angle brackets.
  const bare = typed.replace(/^<(.*)>$/, "$1");
  // A path may hold full-width letters on purpose.
  const text = /^[ｈＨｗＷ]/.test(bare) ? narrow(bare) : bare;
  // The parser would drop or mend these, and so join two addresses or a sentence into one.
  if (/[\s\\\p{Cc}]/u.test(text) || /^\/(?!\/)/.test(text)) return undefined;
  const full = /^https?:/i.test(text) ? text : `https://${text.replace(/^\/\//, "")}`;
  if (!URL.canParse(full)) return undefined;
  const url = new URL(full);
  url.hostname = url.hostname.replace(/\.$/, "");
  // With a scheme before it, an e-mail address would pass as a user's name and a host.
  if (url.username || url.password || !(HOST.test(url.hostname) || IP_ADDRESS.test(text))) return undefined;
  return url.href === `${url.origin}/` && !text.endsWith("/") ? url.origin : url.href;
}

export const url = fieldType<string>({
  name: "url",
  literal: {
    expected: "a web address",
    read: (written) => (typeof written === "string" ? readUrl(written) : undefined),
  },
  convert: (text, { fail }) => readUrl(text) ?? fail("converter.url.invalidUrl"),
  // A browser's own url input refuses www.example.org.
  attributes: { inputmode: "url", autocomplete: "url", autocapitalize: "none", spellcheck: "false", dir: "ltr" },
  schema: { type: "string" },
  compare: false,
  localised: false,
});
