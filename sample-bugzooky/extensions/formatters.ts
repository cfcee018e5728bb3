import { formatter } from "awning";
import type { Account, Bug, Component, Person } from "../tracker/types.js";

export const bugFormatter = formatter<Bug>({ name: "bug", format: ({ id }) => String(id) });

export const componentFormatter = formatter<Component>({ name: "component", format: ({ id }) => String(id) });

const STYLES: Record<string, string> = { short: "%U", full: "%L, %F (%U)" };

/** The id, unless the pattern is `short`, `full`, or made of %F, %L, %U and %E. */
export const personFormatter = formatter<Person & Partial<Account>>({
  name: "person",
  format({ id, username, firstName, lastName, email }, { pattern }) {
    if (pattern === undefined) return String(id);
    const parts: Record<string, string> = { F: firstName, L: lastName, U: username, E: email ?? "" };
    return (STYLES[pattern] ?? pattern).replace(/%([FLUE])/g, (_, letter: string) => parts[letter] ?? "");
  },
});
