import { createInstance } from "i18next";
import type { Bundle, BundleText } from "./bundles.js";
import { classOfKey, optionKeyOf } from "./java-keys.js";
import { languageOf } from "./match-locale.js";
import { Memo } from "./memo.js";
import { type ParamWriter, Phrase } from "./phrase.js";

/** The texts of one bundle of one source in one locale. Its namespace is the same in every locale. */
export interface LocaleBundle {
  readonly namespace: string;
  readonly locale: string;
  readonly texts: Map<string, BundleText>;
}

export interface TextQuery {
  /** Tried in this order. */
  readonly keys: string[];
  readonly bundles: readonly LocaleBundle[];
  readonly locales: readonly string[];
  readonly count: number | undefined;
  readonly variant: string;
}

/** Starts the namespace of each of Awning's own bundles. */
export const BUILT_IN = "built-in-";

/** Every loaded text, in an i18next of its own. A namespace that was added earlier has priority. */
export class Catalogue {
  readonly #bundles: LocaleBundle[] = [];
  readonly #i18next = createInstance();

  constructor() {
    void this.#i18next.init({
      initAsync: false,
      ns: [],
      fallbackLng: false,
      keySeparator: false,
      nsSeparator: false,
      ignoreJSONStructure: false,
    });
  }

  /** Where a key is already in that namespace and locale, the earlier text stays. */
  add(namespace: string, locale: string, bundle: Bundle): void {
    let stored = this.#bundles.find((each) => each.namespace === namespace && each.locale === locale);
    if (!stored) this.#bundles.push((stored = { namespace, locale, texts: new Map() }));
    for (const [key, entry] of bundle) {
      if (!stored.texts.has(key)) stored.texts.set(key, entry);
    }
    const texts = Object.fromEntries([...stored.texts].map(([key, { text }]) => [key, text]));
    this.#i18next.addResourceBundle(locale, namespace, texts);
  }

  /** The locales whose texts a reader of `locale` understands: de-AT, de, then others such as de-DE. */
  relativesOf(locale: string, configured: readonly string[]): string[] {
    const parents: string[] = this.#i18next.services.languageUtils.toResolveHierarchy(locale, false);
    const scriptOf = (each: string) => new Intl.Locale(each).maximize().script;
    const others = [...configured, ...this.#bundles.map((stored) => stored.locale)].filter(
      (other) => languageOf(other) === languageOf(locale) && scriptOf(other) === scriptOf(locale),
    );
    return [...new Set([...parents, ...others])];
  }

  /** By falling priority. */
  bundlesIn(locales: readonly string[]): LocaleBundle[] {
    const namespaces = [...new Set(this.#bundles.map(({ namespace }) => namespace))];
    const rank = (stored: LocaleBundle) =>
      namespaces.indexOf(stored.namespace) * locales.length + locales.indexOf(stored.locale);
    return this.#bundles.filter(({ locale }) => locales.includes(locale)).sort((one, other) => rank(one) - rank(other));
  }

  /** Lets i18next choose the namespace, the locale, the variant and the plural form. It fills in nothing. */
  resolve({ keys, bundles, locales, count, variant }: TextQuery): BundleText | undefined {
    const ns = [...new Set(bundles.map(({ namespace }) => namespace))];
    const options = { ns, lngs: locales, count, context: variant };
    const { usedNS, usedLng, exactUsedKey } = this.#i18next.t(keys, {
      ...options,
      skipInterpolation: true,
      returnDetails: true,
    });
    return bundles.find((stored) => stored.namespace === usedNS && stored.locale === usedLng)?.texts.get(exactUsedKey);
  }
}

/** The phrase of one key, in the plural form for `count`. */
export type PluralForms = (count: number | undefined) => Phrase;

const PLURAL_SUFFIX = /_(zero|one|two|few|many|other)$/;

/** `files` for `files_one`, provided that `files_other` is there too. Any other key is its own stem. */
export function stemOf(key: string, texts: ReadonlyMap<string, unknown>): string {
  const stem = key.replace(PLURAL_SUFFIX, "");
  return texts.has(`${stem}_other`) ? stem : key;
}

/** All the texts in one language, from every source. A reader has one for each language that they fall back to. */
export class LanguageTexts {
  readonly #catalogue: Catalogue;
  readonly #locales: readonly string[];
  readonly #bundles: readonly LocaleBundle[];
  readonly #writeParam: ParamWriter;
  readonly #texts = new Map<string, BundleText>();
  readonly #plurals = new Set<string>();
  /** Every start of a key that a dot follows. */
  readonly #scopes = new Set<string>();
  /** The Java classes that keys start with. */
  readonly classes = new Set<string>();
  #rules: Intl.PluralRules[] | undefined;

  constructor(catalogue: Catalogue, locales: readonly string[], writeParam: ParamWriter) {
    this.#catalogue = catalogue;
    this.#bundles = catalogue.bundlesIn(locales);
    this.#locales = locales.filter((locale) => this.#bundles.some((stored) => stored.locale === locale));
    this.#writeParam = writeParam;
    for (const { texts } of this.#bundles) {
      for (const [key, entry] of texts) {
        if (!this.#texts.has(key)) this.#texts.set(key, entry);
        if (PLURAL_SUFFIX.test(key)) this.#plurals.add(key.replace(PLURAL_SUFFIX, ""));
        for (const { index } of key.matchAll(/\./g)) this.#scopes.add(key.slice(0, index));
        const javaClass = entry.isJava ? classOfKey(key) : undefined;
        if (javaClass) this.classes.add(javaClass);
      }
    }
    for (const [key, entry] of this.#texts) {
      const optionKey = entry.isJava ? optionKeyOf(key) : undefined;
      if (optionKey && !this.#texts.has(optionKey)) this.#texts.set(optionKey, entry);
    }
  }

  has(key: string): boolean {
    return this.#texts.has(key) || this.#texts.has(`${key}_other`);
  }

  /** Whether the application or a pack has a text at this key. */
  isReworded(key: string): boolean {
    return this.#bundles.some(
      ({ namespace, texts }) => !namespace.startsWith(BUILT_IN) && (texts.has(key) || texts.has(`${key}_other`)),
    );
  }

  hasKeysUnder(scope: string): boolean {
    return this.#scopes.has(scope);
  }

  /** The text at this very key. A label is found so, because `kind_other` may be a field and not a plural. */
  exact(key: string): Phrase | undefined {
    const entry = this.#texts.get(key);
    return entry && this.#phraseOf(entry);
  }

  forms(key: string, variant: string): PluralForms | undefined {
    const stems = (variant ? [`${key}_${variant}`, key] : [key]).filter((stem) => this.has(stem));
    if (stems.length === 0) return undefined;

    const resolve = (count: number | undefined): Phrase => {
      // `_other` stands in for a form that the translator left out, such as French's `_many`.
      const keys = [key, ...stems.map((stem) => `${stem}_other`)];
      const query = { keys, bundles: this.#bundles, locales: this.#locales, count, variant };
      const entry = this.#catalogue.resolve(query) ?? this.#texts.get(key);
      return this.#phraseOf(entry ?? { text: key, isJava: false });
    };
    if (!stems.some((stem) => this.#plurals.has(stem))) {
      const phrase = resolve(undefined);
      return () => phrase;
    }
    const phrases = new Memo<Phrase>();
    return (count) => phrases.get(this.#categoryOf(count), () => resolve(count));
  }

  /** Counts of one category take the same form. */
  #categoryOf(count: number | undefined): string {
    if (count === undefined || count === 0) return String(count);
    this.#rules ??= this.#locales.map((locale) => new Intl.PluralRules(locale));
    return this.#rules.map((rules) => rules.select(count)).join();
  }

  #phraseOf({ text, isJava }: Pick<BundleText, "text" | "isJava">): Phrase {
    return new Phrase(text, isJava, this.#writeParam);
  }
}
