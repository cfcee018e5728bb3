import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { parseDocument } from "yaml";
import { AwningError } from "../../support/errors.js";
import type { Command } from "../command.js";
import { Original } from "../import/definition.js";
import { translate } from "../import/translation.js";
import { type ImportedWizard, importWizard } from "../import/wizard.js";
import { noteLine, wizardYaml } from "../import/yaml.js";

const command: Command = {
  usage: "import <file> [folder] [--translation <file>] [--force]",
  positionals: [1, 2],
  options: {
    name: { type: "string", help: "The wizard's name. Default: the file's." },
    locale: { type: "string", help: "The form's language. Default: en-GB, or cy if it says that it is Welsh." },
    translation: { type: "string", help: "The same form in another language, whose texts go into a bundle." },
    "translation-locale": { type: "string", help: "That language. Default: cy." },
    force: { type: "boolean", help: "Replace the wizard, and its texts in the bundle, if they exist." },
  },
  async run([file = "", folder = "."], options) {
    if (existsSync(folder) && !statSync(folder).isDirectory()) {
      throw new AwningError("AWN_USAGE", `${folder} is a file, not an application's folder.`, {
        fix: "Import one form at a time. Give a twin as --translation.",
      });
    }
    const name = nameOf(String(options.name ?? parse(file).name));
    const chosenLocale = options.locale === undefined ? undefined : localeOf("--locale", options.locale);
    const original = Original.read(file, chosenLocale ?? "en");
    const locale = chosenLocale ?? (original.form.metadata?.isWelsh === true ? "cy" : "en-GB");
    const imported = importWizard(original, locale);
    const target = join(folder, "wizards", `${name}.yaml`);
    assertFree(target, options.force === true);

    // Nothing is written until all of it can be.
    const files = new Map([
      [
        target,
        wizardYaml(
          imported,
          original.notes.map((note) => noteLine({ ...note, file: basename(file) })),
        ),
      ],
    ]);
    const notes = original.notes.map(noteLine);
    if (options.translation !== undefined) {
      const language = localeOf("--translation-locale", options["translation-locale"] ?? "cy");
      const twin = { file: String(options.translation), language, force: options.force === true };
      notes.push(...addTranslation(files, folder, name, imported.wizard, twin));
    }
    for (const [path, text] of files) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
      console.log(`Wrote ${path}`);
    }
    console.log(
      notes.length
        ? `\nNot carried over, or changed:\n${notes.map((note) => `  ${note}`).join("\n")}`
        : "Everything was carried over.",
    );
  },
};

export default command;

/** A wizard's name is its address too, and a file whose name starts with `_` or `.` is not a wizard. */
function nameOf(written: string): string {
  return written.replace(/[\s{}?#%\\/:*]+/g, "-").replace(/^[_.-]+/, "") || "form";
}

function localeOf(option: string, written: unknown): string {
  try {
    return Intl.getCanonicalLocales(String(written))[0] as string;
  } catch {
    throw new AwningError("AWN_USAGE", `${option} is "${written}".`, {
      fix: "Give a language tag, such as cy or en-GB.",
    });
  }
}

function assertFree(target: string, force: boolean): void {
  const { dir, name } = parse(target);
  const rival = ["yml", "json", "ts", "js"].map((extension) => join(dir, `${name}.${extension}`)).find(existsSync);
  if (rival)
    throw new AwningError("AWN_USAGE", `${rival} is a wizard of the same name.`, {
      fix: "Move it, or give another --name.",
    });
  if (existsSync(target) && !force) {
    throw new AwningError("AWN_USAGE", `${target} exists already.`, {
      fix: "Add --force to replace it, or give another --name.",
    });
  }
}

/** Adds the bundle to `files`, and the settings if there are none. Gives the notes about it. */
function addTranslation(
  files: Map<string, string>,
  folder: string,
  name: string,
  wizard: ImportedWizard,
  { file, language, force }: { file: string; language: string; force: boolean },
): string[] {
  if (language === wizard.locale) {
    throw new AwningError("AWN_USAGE", `The form and its translation are both in ${language}.`, {
      fix: "Set --locale or --translation-locale.",
    });
  }
  const twin = Original.read(file, language);
  const { texts, missing, guessed, unused } = translate(wizard, importWizard(twin, language).wizard);
  if (missing.length > texts.size) {
    throw new AwningError("AWN_BAD_FILE", "Most of its pages and questions do not match the form's.", {
      file,
      fix: "Give the form's twin, or import this one by itself.",
    });
  }

  const path = join(folder, "locales", language, "application.yaml");
  const existing = existsSync(path) ? readFileSync(path, "utf8") : "";
  const bundle = parseDocument(existing);
  if (bundle.errors[0])
    throw new AwningError("AWN_BAD_FILE", `This is not valid YAML: ${bundle.errors[0].message}`, { file: path });
  for (const [key, text] of texts) {
    const present = bundle.get(`${name}.${key}`);
    if (present !== undefined && present !== text && !force) {
      throw new AwningError("AWN_USAGE", `${path} has another text for ${name}.${key}.`, {
        fix: "Add --force to replace it.",
      });
    }
    bundle.set(`${name}.${key}`, text);
  }
  files.set(path, bundle.toString({ lineWidth: 0 }));

  const locales = [wizard.locale, language];
  const hasSettings = existsSync(folder) && readdirSync(folder).some((each) => each.startsWith("awning.config."));
  if (!hasSettings) files.set(join(folder, "awning.config.json"), `{ "locales": ["${locales.join('", "')}"] }\n`);
  return [
    ...(hasSettings
      ? [`The translation is shown only if "locales" in the settings has ${locales.join(" and ")}.`]
      : []),
    ...missing.map((key) => `${file}: It has no text for ${name}.${key}.`),
    ...guessed.map((key) => `${file}: The options of ${key} have other values, and are matched by order. Check them.`),
    ...unused.map((text) => `${file}: The form has no place for "${text.replace(/\s+/g, " ")}"`),
  ];
}
