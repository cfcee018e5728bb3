/** The BCP 47 form of a locale as people write it: `en_US:UTF-8`, `de_DE.UTF-8` and `DE-de` are all understood. */
export function canonicalLocale(text: string): string | undefined {
  const tag = text.trim().split(/[:.@]/, 1).join("").replaceAll("_", "-");
  // Intl would also take a word such as "english" for a language.
  if (!/^[a-z]{2,3}(-|$)/i.test(tag)) return undefined;
  try {
    return Intl.getCanonicalLocales(tag)[0];
  } catch {
    return undefined;
  }
}

/** The one of `locales` that best serves a reader who asks for `wanted`. It always has the same language. */
export function matchLocale(wanted: string, locales: readonly string[]): string | undefined {
  if (locales.includes(wanted)) return wanted;
  const tag = canonicalLocale(wanted);
  if (tag === undefined) return undefined;

  const candidates = locales.filter((locale) => languageOf(locale) === languageOf(tag));
  if (candidates.length < 2) return candidates[0];
  if (candidates.includes(tag)) return tag;

  // The script comes before the region: zh-HK is served by zh-TW, not by zh-CN.
  const { script } = new Intl.Locale(tag).maximize();
  const readable = candidates.filter((locale) => new Intl.Locale(locale).maximize().script === script);
  const { region } = new Intl.Locale(tag);
  const inRegion = (wantedRegion?: string) => readable.find((each) => new Intl.Locale(each).region === wantedRegion);
  return inRegion(region) ?? inRegion(undefined) ?? readable[0] ?? candidates[0];
}

export function languageOf(locale: string): string {
  const end = locale.indexOf("-");
  return end < 0 ? locale : locale.slice(0, end);
}
