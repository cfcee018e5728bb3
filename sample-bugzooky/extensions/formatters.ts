import { formatter } from "awning";
import type { Account, Bug, Component, Person } from "../tracker/types.js";

const has = (value: unknown, key: string): boolean => typeof value === "object" && value !== null && key in value;

export const bugFormatter = formatter<Bug>({ name: "bug", format: ({ id }) => String(id) });

export const componentFormatter = formatter<Component>({ name: "component", format: ({ id }) => String(id) });

/** The id, unless the type is `short` (the username) or `full` (a pattern of %F, %L, %U and %E). */
export const personFormatter = formatter<Person & Partial<Account>>({
  name: "person",
  accepts: (value) => has(value, "username"),
  format({ id, username, firstName, lastName, email }, { type, pattern = "%L, %F (%U)" }) {
    if (type === "short") return username;
    if (type !== "full") return String(id);
    const parts: Record<string, string> = { F: firstName, L: lastName, U: username, E: email ?? "" };
    return pattern.replace(/%([FLUE])/g, (_, letter: string) => parts[letter] ?? "");
  },
});
