import type { Page } from "../page.js";

/** The markup that a bundle puts around a list of errors or messages, under the keys that Stripes uses. */
export interface Wrapper {
  readonly header: string;
  readonly before: string;
  readonly after: string;
  readonly footer: string;
}

type Kind = "errors" | "fieldErrors" | "messages";

const keysOf = (kind: Kind, item: string): string[] =>
  ["header", `before${item}`, `after${item}`, "footer"].map((part) => `stripes.${kind}.${part}`);

const KEYS: Readonly<Record<Kind, readonly string[]>> = {
  errors: keysOf("errors", "Error"),
  fieldErrors: keysOf("fieldErrors", "Error"),
  messages: keysOf("messages", "Message"),
};

export const LIST: Wrapper = { header: "<ul>", before: "<li>", after: "</li>", footer: "</ul>" };

/** Undefined when the bundles have none of the four parts. `rest` gives those that they lack. */
export function wrapperOf({ translator, form }: Page, kind: Kind, rest: Wrapper): Wrapper | undefined {
  const parts = KEYS[kind].map((key) => translator.find(key, form.scopes));
  if (parts.every((part) => part === undefined)) return undefined;
  const [header = rest.header, before = rest.before, after = rest.after, footer = rest.footer] = parts;
  return { header, before, after, footer };
}

export function wrap({ header, before, after, footer }: Wrapper, items: readonly string[]): string {
  return header + before + items.join(after + before) + after + footer;
}
