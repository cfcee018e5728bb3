import type { Project } from "../project.js";
import { loadTranslators, type Translators } from "../../i18n/load.js";
import { AwningError, type Place } from "../../support/errors.js";
import type { ServiceMap } from "../../support/services.js";
import { didYouMean } from "../../support/suggestion.js";
import { declaredNames } from "../../views/page.js";
import type { Mention } from "./mentions.js";
import type { PlacedUses } from "./placements.js";

interface KeyUse extends Place {
  readonly key: string;
  /** An error's text may also stand under a field or an action, with only the last word of the key. */
  readonly isScoped?: boolean;
}

/** Finds the keys that are asked for and have no text, and those that one locale has and another lacks. */
export async function checkMessages(
  project: Project,
  placed: PlacedUses,
  mentions: readonly Mention[],
): Promise<AwningError[]> {
  const sources = { ...project.config, folders: project.folders, factories: [], services: {} as ServiceMap };
  const translators = await loadTranslators(sources);
  const inherited = await loadTranslators({ ...sources, bundles: [] });
  return [
    ...unknownKeys(project, translators, keysUsed(placed, mentions)),
    ...untranslatedKeys(project, translators, inherited),
  ];
}

function keysUsed(placed: PlacedUses, mentions: readonly Mention[]): KeyUse[] {
  const inViews = [...placed.keys()].flatMap(({ kind, name, value, file, line }) =>
    kind === "filter" && name === "t" && typeof value === "string" ? [{ key: value, file, line }] : [],
  );
  const inCode = mentions.flatMap(({ call, name: key, file, line }) => {
    const isScoped = call === "scopedError" || call === "fail";
    // A sentence has no text to look up, and is shown as it is.
    const isKey = call.startsWith("localizable") || ((isScoped || call === "t") && !/\s/.test(key));
    return isKey ? [{ key, isScoped, file, line }] : [];
  });
  return [...inViews, ...inCode];
}

/** The first locale is every other's fallback, so a key that it lacks is shown as it is. */
function unknownKeys(
  { config, routes, wizards }: Project,
  translators: Translators,
  uses: readonly KeyUse[],
): AwningError[] {
  const first = config.locales[0] as string;
  const translator = translators.get(first);
  const prefixes = ["", ...routes.actions.flatMap(({ scopes }) => scopes.map((scope) => `${scope}.`))];
  const own = [...(translators.keysByLocale().get(first)?.keys() ?? [])];
  const known = own.flatMap((key) =>
    prefixes.filter((prefix) => key.startsWith(prefix)).map(({ length }) => key.slice(length)),
  );
  const owners = routes.actions.flatMap(({ scopes, form }) => [...scopes, ...declaredNames(form.fields)]);
  for (const { form } of wizards.flatMap(({ steps }) => steps)) owners.push(...declaredNames(form.fields));
  const isOwn = (key: string): boolean => known.includes(key);
  const hasText = ({ key, isScoped }: KeyUse): boolean =>
    prefixes.some((prefix) => translator.has(prefix + key)) ||
    routes.actions.some(({ scopes }) => translator.find(key, scopes) !== undefined) ||
    (isScoped === true &&
      owners.some((owner) => isOwn(`${owner}.${key.split(".").at(-1)}`) || isOwn(`${owner}.errorMessage`)));
  return uses
    .filter((use) => !hasText(use))
    .map(({ key, file, line }) => {
      const what = `The message "${key}" is missing in ${first}.`;
      return new AwningError("AWN_MISSING_MESSAGE", what, { file, line, fix: didYouMean(key, known) });
    });
}

/** The first locale needs no key for a text that a field or a wizard declares, so it is not asked for the others'. */
function untranslatedKeys({ config }: Project, translators: Translators, inherited: Translators): AwningError[] {
  const keysByLocale = translators.keysByLocale();
  const [first, ...others] = config.locales.map((locale) => ({
    locale,
    keys: keysByLocale.get(locale) ?? new Map<string, Place>(),
  }));
  // Each key's place is in the earliest locale that has it.
  const places = new Map<string, Place>([...keysByLocale.values()].reverse().flatMap((keys) => [...keys]));
  return others.flatMap(({ locale, keys }) => {
    const extra = [...keys.keys()].filter((key) => !first?.keys.has(key));
    const lacking = [...places].filter(([key]) => !keys.has(key) && !inherited.get(locale).has(key));
    return lacking.map(([key, place]) => {
      const fix = didYouMean(key, extra)?.replace(/^/, `It has a key that ${first?.locale} lacks. `);
      return new AwningError("AWN_MISSING_MESSAGE", `The message "${key}" is missing in ${locale}.`, { ...place, fix });
    });
  });
}
