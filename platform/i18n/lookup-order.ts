import type { Scopes } from "./translator.js";

/** `key` under the action's name, under its URL, then bare. */
export function scopedKeys(key: string, scopes: Scopes): string[] {
  return [...scopes.map((scope) => `${scope}.${key}`), key];
}

/** Where an error's text is looked for, from the one field of one action down to its default at `scope.key`. */
export function errorKeys(scope: string, key: string, bareName: string | null, scopes: Scopes): string[] {
  const owners = [...(bareName === null ? [] : scopedKeys(bareName, scopes)), ...scopes];
  return [...owners.flatMap((owner) => [`${owner}.${key}`, `${owner}.errorMessage`]), `${scope}.${key}`];
}
