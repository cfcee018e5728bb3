// Stripes' bundles start keys with the name of an action bean's class, or of an enum's.
import type { Scopes } from "./translator.js";

const CLASS_AT_START = /^(?:[a-z_]\w*\.)+[A-Z][\w$]*(?=\.)/;
const ENUM_CONSTANT = /^(?:[a-z_]\w*\.)*(?:[A-Z]\w*[.$])?([A-Z])(\w*)(?<!Bean|Action)\.([A-Z]\w*)$/;

/** `com.shop.web.CartActionBean` for `com.shop.web.CartActionBean.quantity`. */
export function classOfKey(key: string): string | undefined {
  return CLASS_AT_START.exec(key)?.[0];
}

/** `priority.High` for `Priority.High` or `com.shop.Priority.High`: the key that a field named after its enum reads. */
export function optionKeyOf(key: string): string | undefined {
  const [, initial, rest, constant] = ENUM_CONSTANT.exec(key) ?? [];
  return initial && `${initial.toLowerCase()}${rest}.${constant}`;
}

/**
 * The class that the action of these scopes was ported from: it is named like the action or its URL, and its package ends
 * with their folders. Of several, the one that matches most folders is taken, and none if that leaves a tie.
 */
export function classOfAction(scopes: Scopes, classes: Iterable<string>): string | undefined {
  const [name = "", url = ""] = [scopes[0], scopes.at(-1)];
  const paths = [name, url.replace(/\/?\{.*/, "")]
    .map((path) => wordsOf(path.split("/")))
    .filter(({ length }) => length);
  const matches = [...classes]
    .map((each) => {
      const words = wordsOf(each.split("."));
      const fitting = paths.filter((path) => path.every((word, index) => word === words.at(index - path.length)));
      return { name: each, score: Math.max(0, ...fitting.map(({ length }) => length)) };
    })
    .filter(({ score }) => score > 0)
    .sort((one, other) => other.score - one.score);
  return matches[0]?.score === matches[1]?.score ? undefined : matches[0]?.name;
}

/** `EditUserActionBean`, `EditUser.action` and `edit-user` are one word. */
function wordsOf(segments: readonly string[]): string[] {
  return segments.filter(Boolean).map((segment) =>
    segment
      .replace(/[-_.]/g, "")
      .toLowerCase()
      .replace(/(?<=.)(action)?(bean)?$/, ""),
  );
}
