import type { Message } from "../support/message.js";
import type { LanguageTexts, PluralForms } from "./catalogue.js";
import { classOfAction } from "./java-keys.js";
import { Memo } from "./memo.js";
import { countOf, type ParamWriter, Phrase, plainWording, variantOf } from "./phrase.js";
import { prettify } from "./prettify.js";
import type { Scopes, Translator, Wording } from "./translator.js";

/** The lookups of one action, or of all those that have no texts of their own. Null means that nothing was found. */
class LookupCache {
  readonly texts: Memo<PluralForms | null>;
  readonly sources: Memo<string | null>;
  readonly labels: Memo<string>;
  readonly errors: Memo<PluralForms | null>;

  constructor(mostEntries?: number) {
    this.texts = new Memo(mostEntries);
    this.sources = new Memo(mostEntries);
    this.labels = new Memo(mostEntries);
    this.errors = new Memo(mostEntries);
  }
}

const NO_SCOPES: Scopes = [];
const NO_PARAMS: readonly unknown[] = [];
const RIGHT_TO_LEFT_SCRIPTS = ["Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa"];

export class LocaleTranslator implements Translator {
  readonly locale: string;
  readonly direction: "ltr" | "rtl";
  readonly #languages: readonly LanguageTexts[];
  readonly #isFirstLanguage: boolean;
  readonly #classes: ReadonlySet<string>;
  readonly #writeParam: ParamWriter;
  readonly #caches = new WeakMap<Scopes, LookupCache>();
  readonly #general = new LookupCache(10_000);
  readonly #ownPhrases = new Memo<Phrase>();

  /** `languages` are the reader's own, then its fallbacks. */
  constructor(locale: string, languages: readonly LanguageTexts[], writeParam: ParamWriter, isFirstLanguage: boolean) {
    this.#isFirstLanguage = isFirstLanguage;
    this.locale = locale;
    this.direction = RIGHT_TO_LEFT_SCRIPTS.includes(new Intl.Locale(locale).maximize().script ?? "") ? "rtl" : "ltr";
    this.#languages = languages;
    this.#classes = new Set(languages.flatMap(({ classes }) => [...classes]));
    this.#writeParam = writeParam;
  }

  has(key: string): boolean {
    return this.#languages.some((language) => language.has(key));
  }

  t(key: string, params = NO_PARAMS, scopes = NO_SCOPES): string {
    return this.#forms(key, variantOf(params), scopes)?.(countOf(params)).text(params) ?? key;
  }

  find(key: string, scopes = NO_SCOPES): string | undefined {
    const look = () => this.#exact(scopedKeys(key, this.#withClass(scopes)))?.source ?? null;
    return this.#cacheOf(scopes).sources.get(key, look) ?? undefined;
  }

  label(bareName: string, scopes: Scopes, declared = ""): string {
    return this.#cacheOf(scopes).labels.get(declared ? `${bareName}\0${declared}` : bareName, () => {
      const keys = [
        ...scopedKeys(bareName, this.#withClass(scopes)),
        ...(declared ? scopedKeys(declared, this.#withClass(scopes)) : []),
      ];
      return this.#exact(keys)?.text(NO_PARAMS) ?? (declared || prettify(bareName));
    });
  }

  isTranslated(key: string, scopes: Scopes): boolean {
    return (
      !this.#isFirstLanguage && scopedKeys(key, this.#withClass(scopes)).some((each) => this.#languages[0]?.has(each))
    );
  }

  originOf(message: Message, scopes: Scopes, bareName: string): "field" | "application" | "built-in" {
    if (message.kind === "verbatim" || message.kind === "simple") return "application";
    const isScoped = message.kind === "scoped";
    const keys = isScoped
      ? errorKeys(message.scope, message.key, bareName, this.#withClass(scopes))
      : scopedKeys(message.key, this.#withClass(scopes));
    const ofField = isScoped ? scopedKeys(bareName, this.#withClass(scopes)).map((key) => `${key}.`) : [];
    const variant = variantOf(message.params);
    const origin = this.#first(keys, (language, key) => {
      const stems = variant ? [key, `${key}_${variant}`] : [key];
      if (!stems.some((stem) => language.has(stem))) return undefined;
      if (stems.every((stem) => !language.isReworded(stem))) return "built-in";
      return ofField.some((start) => key.startsWith(start)) ? "field" : "application";
    });
    return origin ?? "application";
  }

  message(message: Message, scopes: Scopes): Wording {
    return this.#wordingOf(message, scopes, null, NO_PARAMS);
  }

  error(message: Message, scopes: Scopes, about: { bareName: string | null; label: string; value: string }): Wording {
    return this.#wordingOf(message, scopes, about.bareName, [about.label, about.value]);
  }

  #wordingOf(message: Message, scopes: Scopes, bareName: string | null, leading: readonly unknown[]): Wording {
    if (message.kind === "verbatim") return plainWording(message.text);
    const params = [...leading, ...message.params];
    if (message.kind === "simple") {
      return this.#ownPhrases.get(message.text, (text) => new Phrase(text, false, this.#writeParam)).wording(params);
    }

    const variant = variantOf(message.params);
    const isScoped = message.kind === "scoped";
    const forms = isScoped
      ? this.#errorForms(message.scope, message.key, bareName, variant, scopes)
      : this.#forms(message.key, variant, scopes);
    if (!forms) return plainWording(isScoped ? `${message.scope}.${message.key}` : message.key);
    return forms(countOf(message.params)).wording(params);
  }

  #forms(key: string, variant: string, scopes: Scopes): PluralForms | null {
    const look = () =>
      this.#first(scopedKeys(key, this.#withClass(scopes)), (language, each) => language.forms(each, variant));
    return this.#cacheOf(scopes).texts.get(variant ? `${key}\0${variant}` : key, look);
  }

  #errorForms(
    scope: string,
    key: string,
    bareName: string | null,
    variant: string,
    scopes: Scopes,
  ): PluralForms | null {
    return this.#cacheOf(scopes).errors.get(`${scope}\0${key}\0${variant}\0${bareName ?? ""}`, () =>
      this.#first(errorKeys(scope, key, bareName, this.#withClass(scopes)), (language, each) =>
        language.forms(each, variant),
      ),
    );
  }

  #exact(keys: readonly string[]): Phrase | null {
    return this.#first(keys, (language, key) => language.exact(key));
  }

  /** The language counts before the key: a general text that the reader understands beats a specific foreign one. */
  #first<Found>(
    keys: readonly string[],
    look: (language: LanguageTexts, key: string) => Found | undefined,
  ): Found | null {
    for (const language of this.#languages) {
      for (const key of keys) {
        const found = look(language, key);
        if (found !== undefined) return found;
      }
    }
    return null;
  }

  /** The scopes, after the Java class under which a ported bundle has this action's texts. */
  #withClass(scopes: Scopes): Scopes {
    if (!this.#classes.size) return scopes;
    const javaClass = classOfAction(scopes, this.#classes);
    return javaClass ? [javaClass, ...scopes] : scopes;
  }

  #cacheOf(scopes: Scopes): LookupCache {
    if (scopes === NO_SCOPES) return this.#general;
    let cache = this.#caches.get(scopes);
    if (!cache) {
      const hasOwnTexts = this.#withClass(scopes).some((scope) =>
        this.#languages.some((language) => language.hasKeysUnder(scope)),
      );
      this.#caches.set(scopes, (cache = hasOwnTexts ? new LookupCache() : this.#general));
    }
    return cache;
  }
}

/** `key` under the action's name, under its URL, then bare. */
function scopedKeys(key: string, scopes: Scopes): string[] {
  return [...scopes.map((scope) => `${scope}.${key}`), key];
}

/** Where an error's text is looked for, from the one field of one action down to its default at `scope.key`. */
function errorKeys(scope: string, key: string, bareName: string | null, scopes: Scopes): string[] {
  const owners = [...(bareName === null ? [] : scopedKeys(bareName, scopes)), ...scopes];
  return [...owners.flatMap((owner) => [`${owner}.${key}`, `${owner}.errorMessage`]), `${scope}.${key}`];
}
