import type { Awaitable } from "../support/awaitable.js";
import type { Message } from "../support/message.js";
import type { ServiceMap } from "../support/services.js";

/** A text in both forms. They differ by more than escaping only where a `.properties` bundle holds markup. */
export interface Wording {
  readonly text: string;
  readonly html: string;
}

/** The prefixes under which an action's texts are looked up first: its name, then its URL. Kept for its lifetime. */
export type Scopes = readonly string[];

/** The texts of one locale. A missing one falls back to the language, then to the first configured locale. */
export interface Translator {
  readonly locale: string;
  readonly direction: "ltr" | "rtl";
  /** Whether `key` has a text, here or by fallback. */
  has(key: string): boolean;
  /** The text of `key`, or else `key` itself, with `params` from `{0}`. The first number chooses the plural. */
  t(key: string, params?: readonly unknown[], scopes?: Scopes): string;
  /** The unformatted text at `scope.key` or `key`. */
  find(key: string, scopes?: Scopes): string | undefined;
  /** A field's label. `declared` is its `label` option. */
  label(bareName: string, scopes: Scopes, declared?: string): string;
  /** Whether `key` has a text in the reader's language, and that is not the first locale's. */
  isTranslated(key: string, scopes: Scopes): boolean;
  /** Where an error's text comes from: a key for this one field, another of the application's, or Awning's own. */
  originOf(message: Message, scopes: Scopes, bareName: string): "field" | "application" | "built-in";
  /** A flash message. */
  message(message: Message, scopes: Scopes): Wording;
  /** `bareName` is null for a global error. */
  error(message: Message, scopes: Scopes, about: { bareName: string | null; label: string; value: string }): Wording;
}

/** Gives more texts, for example from a database. It is asked once for each locale and bundle, at start-up. */
export interface BundleFactory {
  readonly name: string;
  load(request: {
    readonly locale: string;
    readonly bundle: string;
    readonly services: ServiceMap;
  }): Awaitable<Readonly<Record<string, string>> | undefined>;
}
