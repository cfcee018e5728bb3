import { createRequire } from "node:module";
import { createInstance, type i18n } from "i18next";
import type Backend from "i18next-fs-backend";
import { AwningError, reasonOf } from "../support/errors.js";
import { type Bundle, bundleOf, type BundleText } from "./bundle.js";
import { languageOf } from "./match-locale.js";

// Its ES module has a top-level await, which would keep `require` from loading the platform.
const FsBackend = createRequire(import.meta.url)("i18next-fs-backend") as typeof Backend;

/** The texts of one bundle of one source in one locale. Its namespace is the same in every locale. */
export interface Shelf {
  readonly namespace: string;
  readonly locale: string;
  readonly texts: Map<string, BundleText>;
}

export interface Query {
  /** Tried in this order. */
  readonly keys: string[];
  readonly shelves: readonly Shelf[];
  readonly locales: readonly string[];
  readonly count: number | undefined;
  readonly variant: string;
}

/** Every loaded text, in an i18next of its own. A namespace that was added earlier has priority. */
export class Library {
  readonly #shelves: Shelf[] = [];
  readonly #paths = new Map<string, string>();
  readonly #i18next: i18n = createInstance().use(FsBackend);

  constructor() {
    void this.#i18next.init({
      initAsync: false,
      ns: [],
      fallbackLng: false,
      keySeparator: false,
      nsSeparator: false,
      ignoreJSONStructure: false,
      backend: { loadPath: (locale: string, namespace: string) => this.#paths.get(`${locale} ${namespace}`) },
    });
  }

  /** Where a key is already in that namespace and locale, the earlier text stays. */
  add(namespace: string, locale: string, bundle: Bundle): void {
    let shelf = this.#shelves.find((each) => each.namespace === namespace && each.locale === locale);
    if (!shelf) this.#shelves.push((shelf = { namespace, locale, texts: new Map() }));
    for (const [key, entry] of bundle) {
      if (!shelf.texts.has(key)) shelf.texts.set(key, entry);
    }
    const texts = Object.fromEntries([...shelf.texts].map(([key, { text }]) => [key, text]));
    this.#i18next.addResourceBundle(locale, namespace, texts);
  }

  /** Loads through i18next's file backend, which reads UTF-8 only and names no lines: right for the built-in files. */
  async load(namespace: string, locale: string, path: string): Promise<void> {
    this.#paths.set(`${locale} ${namespace}`, path);
    const failure = await new Promise((resolve) => {
      this.#i18next.services.backendConnector.reload([locale], [namespace], resolve);
    });
    if (failure) throw new AwningError("AWN_BAD_FILE", reasonOf(failure), { file: path });
    this.add(namespace, locale, bundleOf(this.#i18next.getResourceBundle(locale, namespace), path));
  }

  /** The locales whose texts a reader of `locale` understands: de-AT, de, then others such as de-DE. */
  relativesOf(locale: string, configured: readonly string[]): string[] {
    const parents: string[] = this.#i18next.services.languageUtils.toResolveHierarchy(locale, false);
    const scriptOf = (each: string) => new Intl.Locale(each).maximize().script;
    const others = [...configured, ...this.#shelves.map((shelf) => shelf.locale)].filter(
      (other) => languageOf(other) === languageOf(locale) && scriptOf(other) === scriptOf(locale),
    );
    return [...new Set([...parents, ...others])];
  }

  /** By falling priority. */
  shelvesIn(locales: readonly string[]): Shelf[] {
    const namespaces = [...new Set(this.#shelves.map(({ namespace }) => namespace))];
    const rank = (shelf: Shelf) => namespaces.indexOf(shelf.namespace) * locales.length + locales.indexOf(shelf.locale);
    return this.#shelves.filter(({ locale }) => locales.includes(locale)).sort((one, other) => rank(one) - rank(other));
  }

  /** Lets i18next choose the namespace, the locale, the variant and the plural form. It fills in nothing. */
  resolve({ keys, shelves, locales, count, variant }: Query): BundleText | undefined {
    const ns = [...new Set(shelves.map(({ namespace }) => namespace))];
    const options = { ns, lngs: locales, count, context: variant };
    const { usedNS, usedLng, exactUsedKey } = this.#i18next.t(keys, {
      ...options,
      skipInterpolation: true,
      returnDetails: true,
    });
    return shelves.find((shelf) => shelf.namespace === usedNS && shelf.locale === usedLng)?.texts.get(exactUsedKey);
  }
}
