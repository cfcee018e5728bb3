// The three things that name a run outside the server: the token in its URLs, the key in its forms and its saved link.
import { type Keys, randomId } from "../../actions/controller.js";
import type { Wizard } from "../definition/wizard.js";

/** The name of the hidden input that holds the page key. */
export const PAGE_KEY = "_pageKey";

const TIME_LENGTH = 9;
const ID_LENGTH = TIME_LENGTH + 22;
const TOKEN = /^[\da-z]{9}[\w-]{44}$/;

const writeTime = (time: number): string => Math.ceil(time).toString(36).padStart(TIME_LENGTH, "0");
const readTime = (text: string): number => parseInt(text.slice(0, TIME_LENGTH), 36);

/** A run has no row before its first post, so its id tells when it expires if nothing is posted. */
export function newRunId(wizard: Wizard): string {
  return writeTime(Date.now() + wizard.lifetime) + randomId();
}

export function firstExpiryOf(id: string): number {
  return readTime(id);
}

/** A run's id, and a signature that is good for one browser's session. */
export function tokenOf(keys: Keys, wizard: Wizard, id: string, owner: string): string {
  return id + keys.mark(`${id} ${owner}`, `run:${wizard.name}`);
}

export function idIn(token: string): string | undefined {
  return TOKEN.test(token) ? token.slice(0, ID_LENGTH) : undefined;
}

export function isTokenOf(keys: Keys, wizard: Wizard, token: string, owner: string): boolean {
  return keys.hasMark(`${token.slice(0, ID_LENGTH)} ${owner}`, token.slice(ID_LENGTH), `run:${wizard.name}`);
}

/**
 * Proves that a post comes from a page of the run, after the session that was shown the page has ended and its cookie
 * is gone. It is never in a URL, and is worthless before `sessionEnd`.
 */
export function pageKeyOf(keys: Keys, wizard: Wizard, id: string, sessionEnd: number): string {
  const time = writeTime(sessionEnd);
  return time + keys.mark(`${id} ${time}`, `page:${wizard.name}`);
}

export function isPageKeyOf(keys: Keys, wizard: Wizard, id: string, key: string): boolean {
  const [time, mark] = [key.slice(0, TIME_LENGTH), key.slice(TIME_LENGTH)];
  return readTime(time) <= Date.now() && keys.hasMark(`${id} ${time}`, mark, `page:${wizard.name}`);
}

export function resumeKeyOf(keys: Keys, wizard: Wizard, id: string): string {
  return keys.encrypt(id, `resume:${wizard.name}`);
}

export function idInResumeKey(keys: Keys, wizard: Wizard, key: string): string | undefined {
  return keys.decrypt(key, `resume:${wizard.name}`);
}
