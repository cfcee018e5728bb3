import { hash } from "node:crypto";
import { type Keys, randomId } from "../../actions/controller.js";
import type { Wizard } from "../wizard.js";

const TIME_LENGTH = 9;
const ID_LENGTH = TIME_LENGTH + 22;
const TOKEN = /^[\da-z]{9}[\w-]{44}$/;
// No letter that is easily taken for a digit, and no vowel to spell a word with.
const REFERENCE_CHARACTERS = "23456789BCDFGHJKMNPQRSTVWXZ";

/** A run has no row before its first post, so its id tells when it expires if nothing is posted. */
export function newRunId(wizard: Wizard): string {
  return (
    Math.ceil(Date.now() + wizard.lifetime)
      .toString(36)
      .padStart(TIME_LENGTH, "0") + randomId()
  );
}

export function firstExpiryOf(id: string): number {
  return parseInt(id.slice(0, TIME_LENGTH), 36);
}

/** What stands for a run in an address: its id, and a mark that is good for one browser's session. */
export function tokenOf(keys: Keys, wizard: Wizard, id: string, owner: string): string {
  return id + keys.mark(`${id} ${owner}`, `run:${wizard.name}`);
}

export function idIn(token: string): string | undefined {
  return TOKEN.test(token) ? token.slice(0, ID_LENGTH) : undefined;
}

export function isTokenOf(keys: Keys, wizard: Wizard, token: string, owner: string): boolean {
  return keys.hasMark(`${token.slice(0, ID_LENGTH)} ${owner}`, token.slice(ID_LENGTH), `run:${wizard.name}`);
}

/** Like `7KQ2-M9XD-4HTB`. It tells nothing of the id. */
export function referenceOf(id: string): string {
  const bytes = hash("sha256", id, "binary");
  let reference = "";
  for (let index = 0; index < 12; index++) {
    if (index === 4 || index === 8) reference += "-";
    reference += REFERENCE_CHARACTERS[bytes.charCodeAt(index) % REFERENCE_CHARACTERS.length];
  }
  return reference;
}
