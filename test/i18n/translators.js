import { fileURLToPath } from "node:url";
import { loadTranslators } from "#platform/i18n/load.js";
import { messageParameter } from "../../dist/extensions/formatters/messages.js";
import { folderWith } from "../support/folder.js";

export const PLATFORM = fileURLToPath(new URL("../..", import.meta.url));

/** The translators of an application whose `locales/` folder holds `files`. Each of `packs` is such a folder too. */
export function translatorsWith(files, { packs = [], ...options } = {}) {
  const [root, ...packRoots] = [files, ...packs].map((each) =>
    folderWith(Object.fromEntries(Object.entries(each).map(([name, content]) => [`locales/${name}`, content]))),
  );
  const defaults = { locales: ["en-US", "de-DE"], bundles: ["application"], factories: [], services: {} };
  return loadTranslators({
    root,
    folders: [root, ...packRoots, PLATFORM],
    timeZone: "UTC",
    formatters: [messageParameter],
    ...defaults,
    ...options,
  });
}

/** The translator of one locale that has only these texts: an object for JSON, or the lines of a `.properties` file. */
export async function translatorWith(texts, locale = "en-US", options = {}) {
  const file = `${locale}/application.${typeof texts === "string" ? "properties" : "json"}`;
  return (await translatorsWith({ [file]: texts }, { locales: [locale], ...options })).get(locale);
}
