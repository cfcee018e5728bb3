import type { Message } from "../support/message.js";
import type { Forms, Language } from "./language.js";
import { errorKeys, scopedKeys } from "./lookup-order.js";
import { Memo } from "./memo.js";
import { countOf, type ParamFormatter, variantOf } from "./params.js";
import { Phrase, plainWording } from "./phrase.js";
import { prettify } from "./prettify.js";
import type { Scopes, Translator, Wording } from "./translator.js";

/** What has been looked up for one action, or for all that have no texts of their own. Null records that nothing was found. */
class Findings {
  readonly texts: Memo<Forms | null>;
  readonly sources: Memo<string | null>;
  readonly labels: Memo<string>;
  readonly errors: Memo<Forms | null>;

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
  readonly #languages: readonly Language[];
  readonly #formatter: ParamFormatter;
  readonly #findings = new WeakMap<Scopes, Findings>();
  readonly #general = new Findings(10_000);
  readonly #ownPhrases = new Memo<Phrase>();

  /** `languages` are the reader's own, then its fallbacks. */
  constructor(locale: string, languages: readonly Language[], formatter: ParamFormatter) {
    this.locale = locale;
    this.direction = RIGHT_TO_LEFT_SCRIPTS.includes(new Intl.Locale(locale).maximize().script ?? "") ? "rtl" : "ltr";
    this.#languages = languages;
    this.#formatter = formatter;
  }

  has(key: string): boolean {
    return this.#languages.some((language) => language.has(key));
  }

  t(key: string, params = NO_PARAMS, scopes = NO_SCOPES): string {
    return this.#forms(key, variantOf(params), scopes)?.(countOf(params)).text(params) ?? key;
  }

  find(key: string, scopes = NO_SCOPES): string | undefined {
    const look = () => this.#exact(scopedKeys(key, scopes))?.source ?? null;
    return this.#findingsOf(scopes).sources.get(key, look) ?? undefined;
  }

  label(bareName: string, scopes: Scopes, declared = ""): string {
    return this.#findingsOf(scopes).labels.get(declared ? `${bareName}\0${declared}` : bareName, () => {
      const keys = [...scopedKeys(bareName, scopes), ...(declared ? scopedKeys(declared, scopes) : [])];
      return this.#exact(keys)?.text(NO_PARAMS) ?? (declared || prettify(bareName));
    });
  }

  message(message: Message, scopes: Scopes): Wording {
    return this.#word(message, scopes, null, NO_PARAMS);
  }

  error(message: Message, scopes: Scopes, about: { bareName: string | null; label: string; value: string }): Wording {
    return this.#word(message, scopes, about.bareName, [about.label, about.value]);
  }

  #word(message: Message, scopes: Scopes, bareName: string | null, leading: readonly unknown[]): Wording {
    if (message.kind === "verbatim") return plainWording(message.text);
    const params = [...leading, ...message.params];
    if (message.kind === "simple") {
      return this.#ownPhrases.get(message.text, (text) => new Phrase(text, false, this.#formatter)).wording(params);
    }

    const variant = variantOf(message.params);
    const isScoped = message.kind === "scoped";
    const forms = isScoped
      ? this.#errorForms(message.scope, message.key, bareName, variant, scopes)
      : this.#forms(message.key, variant, scopes);
    if (!forms) return plainWording(isScoped ? `${message.scope}.${message.key}` : message.key);
    return forms(countOf(message.params)).wording(params);
  }

  #forms(key: string, variant: string, scopes: Scopes): Forms | null {
    const look = () => this.#first(scopedKeys(key, scopes), (language, each) => language.forms(each, variant));
    return this.#findingsOf(scopes).texts.get(variant ? `${key}\0${variant}` : key, look);
  }

  #errorForms(scope: string, key: string, bareName: string | null, variant: string, scopes: Scopes): Forms | null {
    return this.#findingsOf(scopes).errors.get(`${scope}\0${key}\0${variant}\0${bareName ?? ""}`, () =>
      this.#first(errorKeys(scope, key, bareName, scopes), (language, each) => language.forms(each, variant)),
    );
  }

  #exact(keys: readonly string[]): Phrase | null {
    return this.#first(keys, (language, key) => language.exact(key));
  }

  /** The language counts before the key: a general text that the reader understands beats a specific foreign one. */
  #first<Found>(keys: readonly string[], look: (language: Language, key: string) => Found | undefined): Found | null {
    for (const language of this.#languages) {
      for (const key of keys) {
        const found = look(language, key);
        if (found !== undefined) return found;
      }
    }
    return null;
  }

  #findingsOf(scopes: Scopes): Findings {
    if (scopes === NO_SCOPES) return this.#general;
    let findings = this.#findings.get(scopes);
    if (!findings) {
      const hasOwnTexts = scopes.some((scope) => this.#languages.some((language) => language.hasKeysUnder(scope)));
      this.#findings.set(scopes, (findings = hasOwnTexts ? new Findings() : this.#general));
    }
    return findings;
  }
}
