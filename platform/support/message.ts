/** Something to tell a person, not yet in any language: a pattern of its own, or a key into the bundles. */
export type Message =
  | { readonly kind: "verbatim"; readonly text: string }
  | { readonly kind: "simple"; readonly text: string; readonly params: readonly unknown[] }
  | { readonly kind: "localizable"; readonly key: string; readonly params: readonly unknown[] }
  | { readonly kind: "scoped"; readonly scope: string; readonly key: string; readonly params: readonly unknown[] };

/** An error in these words. `{0}` is the field's label, `{1}` what was typed, and `{2}` onward are `params`. */
export function simpleError(text: string, ...params: unknown[]): Message {
  return { kind: "simple", text, params };
}

/** An error from the bundles, found under the action's name, its URL, then the bare `key`. */
export function localizableError(key: string, ...params: unknown[]): Message {
  return { kind: "localizable", key, params };
}

/** An error that a bundle can reword for one field or action. Its default text is at `scope.key`. */
export function scopedError(scope: string, key: string, ...params: unknown[]): Message {
  return { kind: "scoped", scope, key, params };
}

/** A flash message from the bundles. Its parameters start at `{0}`. */
export function localizableMessage(key: string, ...params: unknown[]): Message {
  return { kind: "localizable", key, params };
}

/** A plain string is shown as it is, so a person's text inside it is never taken for a pattern. */
export function toMessage(message: Message | string): Message {
  return typeof message === "string" ? { kind: "verbatim", text: message } : message;
}

export function isMessage(value: unknown): value is Message {
  return ["verbatim", "simple", "localizable", "scoped"].includes((value as Message | null | undefined)?.kind ?? "");
}

/** The key that a JSON client can switch on. */
export function keyOf(message: Message): string | null {
  if (message.kind === "scoped") return `${message.scope}.${message.key}`;
  return message.kind === "localizable" ? message.key : null;
}
