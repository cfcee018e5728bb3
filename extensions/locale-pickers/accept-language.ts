import { localePicker, matchLocale } from "awning";

const MOST_LANGUAGES = 30;

/** The browser's most wanted language that the application has, in the nearest region. */
export const acceptLanguage = localePicker({
  name: "accept-language",
  order: 300,
  pick({ request, locales }) {
    const header = request.header("accept-language");
    if (!header) return undefined;

    const wishes = header.split(",", MOST_LANGUAGES).map(wishOf);
    const refused = wishes.filter(({ weight }) => weight === 0).map(({ tag }) => tag.toLowerCase());
    const offered = refused.length > 0 ? locales.filter((locale) => !refused.includes(locale.toLowerCase())) : locales;
    const tags = wishes
      .filter(({ weight }) => weight > 0)
      .sort((one, other) => other.weight - one.weight)
      .map(({ tag }) => tag);

    for (const tag of tags) {
      const nearest = tag === "*" ? offered[0] : matchLocale(tag, offered);
      if (nearest) return nearest;
    }
    return undefined;
  },
});

function wishOf(entry: string): { tag: string; weight: number } {
  const [tag = "", parameter = ""] = entry.split(";");
  const weight = /^\s*q\s*=\s*(\d(?:\.\d*)?)\s*$/i.exec(parameter)?.[1];
  return { tag: tag.trim(), weight: Number(weight ?? 1) };
}
