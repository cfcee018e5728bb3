import type { Page } from "../../views/page.js";
import type { Call } from "../lifecycle/call.js";
import { OWN_KEY } from "../session/session.js";

type Variables = Record<string, unknown>;

/**
 * The variables of every view, layout and partial. Those that cost anything are functions, which a view calls by
 * reading them. Getters would be made in V8's old space, and keep the whole request alive until a full collection.
 */
export function globalsOf(call: Call, page: Page): Variables {
  const { exchange } = call;
  let request: Variables | undefined;
  let session: Variables | undefined;
  let locales: Variables[] | undefined;
  return {
    form: page.form.values,
    locale: exchange.locale,
    direction: exchange.translator.direction,
    base: exchange.head.base,
    hasErrors: page.failed !== undefined,
    params: call.config.params,
    context: call.extras ?? exchange.first.extras,
    request: () => (request ??= requestOf(call)),
    session: () => (session ??= sessionOf(call)),
    locales: () => (locales ??= localesOf(call)),
    nonce: () => exchange.nonce(),
  };
}

function sessionOf({ session }: Call): Variables {
  const variables: Variables = {};
  for (const [key, value] of session.values)
    if (!key.startsWith(OWN_KEY) && key !== "__proto__") variables[key] = value;
  return variables;
}

function requestOf({ request, input }: Call): Variables {
  const names = [...input.query.keys(), ...input.path.keys()];
  const params = Object.fromEntries(names.map((name) => [name, input.text(name)]));
  return { path: request.path, url: request.url, params };
}

const NAMES = new Map<string, string>();

/** A locale's name in its own language. The region is added only where it tells two apart. */
function nameOf(tag: string, locales: readonly string[]): string {
  const [language = tag] = tag.split("-");
  const named = locales.some((other) => other !== tag && other.split("-")[0] === language) ? tag : language;
  let name = NAMES.get(named);
  if (name === undefined) {
    const found = new Intl.DisplayNames([tag], { type: "language" }).of(named) ?? tag;
    name = found.charAt(0).toLocaleUpperCase(tag) + found.slice(1);
    NAMES.set(named, name);
  }
  return name;
}

function localesOf(call: Call): Variables[] {
  const { locales } = call.config;
  if (locales.length === 1) return [{ tag: call.locale, name: nameOf(call.locale, locales), current: true, url: "" }];
  // After a post, the page to show in another language is the one that the form was on.
  const { source, input, exchange } = call;
  const path = (source?.rawPath ?? input.rawPath ?? exchange.head.rawPath).replace(/^[/\\]+/, "/");
  const pairs = [...(source?.query ?? input.query)].filter(([name]) => name !== "lang");
  const query = new URLSearchParams(
    pairs.flatMap(([name, texts]) => texts.map((text): [string, string] => [name, text])),
  );
  const start = `${exchange.head.base}${path}?${query.size ? `${query}&` : ""}lang=`;
  return locales.map((tag) => ({ tag, name: nameOf(tag, locales), current: tag === call.locale, url: start + tag }));
}
