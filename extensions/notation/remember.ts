/** Builds the answer for each key once. It is for Intl data, which is slow to make and never changes. */
export function remember<T>(build: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    let answer = known.get(key);
    if (answer === undefined) known.set(key, (answer = build(key)));
    return answer;
  };
}

/** `remember`, for data that depends on a locale and one thing more. */
export function rememberPairs<T>(build: (locale: string, key: string) => T): (locale: string, key: string) => T {
  const ofLocale = remember((locale) => remember((key) => build(locale, key)));
  return (locale, key) => ofLocale(locale)(key);
}
