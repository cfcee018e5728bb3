import type { BundleText } from "./bundle.js";
import type { Library, Shelf } from "./library.js";
import { Memo } from "./memo.js";
import type { ParamFormatter } from "./params.js";
import { Phrase } from "./phrase.js";

/** The phrase of one key, in the plural form for `count`. */
export type Forms = (count: number | undefined) => Phrase;

const PLURAL_SUFFIX = /_(zero|one|two|few|many|other)$/;

/** `files` for `files_one`, provided that `files_other` is there too. Any other key is its own stem. */
export function stemOf(key: string, texts: ReadonlyMap<string, unknown>): string {
  const stem = key.replace(PLURAL_SUFFIX, "");
  return texts.has(`${stem}_other`) ? stem : key;
}

/** One step in a reader's fallback: all the texts in one language, from every source. */
export class Language {
  readonly #library: Library;
  readonly #locales: readonly string[];
  readonly #shelves: readonly Shelf[];
  readonly #formatter: ParamFormatter;
  readonly #texts = new Map<string, BundleText>();
  readonly #plurals = new Set<string>();
  /** Every start of a key that a dot follows. */
  readonly #scopes = new Set<string>();
  #rules: Intl.PluralRules[] | undefined;

  constructor(library: Library, locales: readonly string[], formatter: ParamFormatter) {
    this.#library = library;
    this.#shelves = library.shelvesIn(locales);
    this.#locales = locales.filter((locale) => this.#shelves.some((shelf) => shelf.locale === locale));
    this.#formatter = formatter;
    for (const { texts } of this.#shelves) {
      for (const [key, entry] of texts) {
        if (!this.#texts.has(key)) this.#texts.set(key, entry);
        if (PLURAL_SUFFIX.test(key)) this.#plurals.add(key.replace(PLURAL_SUFFIX, ""));
        for (const { index } of key.matchAll(/\./g)) this.#scopes.add(key.slice(0, index));
      }
    }
  }

  has(key: string): boolean {
    return this.#texts.has(key) || this.#texts.has(`${key}_other`);
  }

  hasKeysUnder(scope: string): boolean {
    return this.#scopes.has(scope);
  }

  /** The text at this very key. A label is found so, because `kind_other` may be a field and not a plural. */
  exact(key: string): Phrase | undefined {
    const entry = this.#texts.get(key);
    return entry && this.#phraseOf(entry);
  }

  forms(key: string, variant: string): Forms | undefined {
    const stems = (variant ? [`${key}_${variant}`, key] : [key]).filter((stem) => this.has(stem));
    if (stems.length === 0) return undefined;

    const resolve = (count: number | undefined): Phrase => {
      // `_other` stands in for a form that the translator left out, such as French's `_many`.
      const keys = [key, ...stems.map((stem) => `${stem}_other`)];
      const query = { keys, shelves: this.#shelves, locales: this.#locales, count, variant };
      const entry = this.#library.resolve(query) ?? this.#texts.get(key);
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
    return new Phrase(text, isJava, this.#formatter);
  }
}
