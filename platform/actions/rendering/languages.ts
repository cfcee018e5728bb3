// The links from a page to the same page in each other language.
import type { Language } from "../../views/page.js";
import { queryText } from "../lifecycle/input.js";
import type { Invocation } from "../lifecycle/invocation.js";

// Intl.DisplayNames is slow to create.
const names = new Map<string, string>();

export function languagesOf({ source, input, scope }: Invocation): Language[] {
  const { head, locale } = scope;
  const { locales } = scope.runtime.config;
  if (locales.length === 1) return [{ tag: locale, name: nameOf(locale, locales), current: true, url: "" }];
  // After a post, the page to show in another language is the one that the form was on.
  const path = (source?.rawPath ?? input.rawPath ?? head.rawPath).replace(/^[/\\]+/, "/");
  const query = queryText([...(source?.query ?? input.query)].filter(([name]) => name !== "lang"));
  const start = `${head.base}${path}?${query && `${query}&`}lang=`;
  return locales.map((tag) => ({ tag, name: nameOf(tag, locales), current: tag === locale, url: start + tag }));
}

/** The region is added only where it tells two locales apart. */
function nameOf(tag: string, locales: readonly string[]): string {
  const [language = tag] = tag.split("-");
  const named = locales.some((other) => other !== tag && other.split("-")[0] === language) ? tag : language;
  let name = names.get(named);
  if (name === undefined) {
    const found = new Intl.DisplayNames([tag], { type: "language" }).of(named) ?? tag;
    name = found.charAt(0).toLocaleUpperCase(tag) + found.slice(1);
    names.set(named, name);
  }
  return name;
}
