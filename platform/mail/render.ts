// A message's subject and its two bodies.
import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import type { FormatOptions } from "../forms/formats.js";
import type { Translators } from "../i18n/load.js";
import type { Translator } from "../i18n/translator.js";
import type { Config } from "../support/config.js";
import { AwningError } from "../support/errors.js";
import { escapeHtml, Html } from "../support/html.js";
import { didYouMean } from "../support/suggestion.js";
import { readTextFile } from "../support/text-file.js";
import { renderMarkdown } from "../views/markdown.js";
import type { LinkOptions, Page } from "../views/page.js";
import { compileText } from "../views/text-template.js";
import type { Views } from "../views/views.js";
import { type MailOptions, oneLine, type QueuedMail } from "./message.js";

export interface MailViews {
  readonly config: Config;
  readonly views: Views;
  readonly markdownViews: ReadonlyMap<string, string>;
  readonly translators: Translators;
  /** The application's address outside a request, with its base path. */
  readonly site: string;
  format(value: unknown, options: FormatOptions, locale: string): string;
  /** The path that a target of `{% url %}` leads to, or the address of another site. */
  pathOf(target: string, options: LinkOptions, locale: string): string;
}

export interface MailReader {
  readonly locale?: string | undefined;
  /** The address at which this person reached the application. */
  readonly site?: string | undefined;
}

const LAYOUT = "awning-mail";
const TO_TEXT = {
  wordwrap: false as const,
  selectors: [
    { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: ["<", ">"] as [string, string] } },
    { selector: "img", format: "skip" },
    { selector: "table", format: "dataTable", options: { uppercaseHeaderCells: false } },
    ...["h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({ selector, options: { uppercase: false } })),
    ...["dt", "dd"].map((selector) => ({ selector, format: "block" })),
  ],
};

/** The `.md` files in each folder's `views/`, by name. An earlier folder's wins. */
export function findMarkdownViews(folders: readonly string[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const folder of folders.toReversed().map((each) => join(each, "views"))) {
    let names: string[] = [];
    try {
      names = readdirSync(folder, { recursive: true, encoding: "utf8" });
    } catch {
      // It has no views.
    }
    for (const name of names.filter((each) => each.endsWith(".md")))
      found.set(name.slice(0, -3).replaceAll(sep, "/"), join(folder, name));
  }
  return found;
}

export function missingView(name: string, known: readonly string[], place = {}): AwningError {
  const fix = didYouMean(name, known) ?? `Create views/${name}.liquid or views/${name}.md.`;
  return new AwningError("AWN_MISSING_VIEW", `There is no view "${name}" for this mail.`, { ...place, fix });
}

export async function renderMail(
  setup: MailViews,
  options: MailOptions,
  reader: MailReader,
): Promise<Pick<QueuedMail, "subject" | "html" | "text" | "locale">> {
  const { config, views, translators } = setup;
  if ([options.view, options.content, options.text].filter((each) => each !== undefined).length !== 1)
    throw new TypeError('Give the mail one of "view", "content" and "text".');
  const translator = translators.get(options.locale ?? reader.locale ?? (config.locales[0] as string));
  const { locale, direction } = translator;
  const site = reader.site ?? setup.site;
  const subject = oneLine(subjectOf(options, translator));
  const globals = { locale, direction, site, subject, params: config.params };
  const page = pageOf(setup, translator, site);

  const body = bodyOf(setup, options, globals, page);
  const isWholePage = /^\s*<(!doctype|html)\b/i.test(body);
  const html = isWholePage ? body : (views.find(LAYOUT)?.render({ body: new Html(body) }, globals, page) ?? body);
  const text = options.text ?? (await import("html-to-text")).convert(html, TO_TEXT);
  return { subject, html, text, locale };
}

function subjectOf({ subject }: MailOptions, translator: Translator): string {
  if (typeof subject === "string") return subject;
  if (!subject?.kind) throw new TypeError('The mail has no "subject".');
  return translator.message(subject, []).text;
}

function bodyOf(setup: MailViews, options: MailOptions, globals: { site: string }, page: Page): string {
  const { views, markdownViews, config } = setup;
  const { view = "", content, text, data = {} } = options;
  if (text !== undefined) return `<p>${escapeHtml(text).replace(/\r?\n/g, "<br>")}</p>`;
  const liquid = content === undefined ? views.find(view) : undefined;
  if (liquid) return liquid.render(data, globals, page);
  const path =
    markdownViews.get(`${view}.${page.translator.locale}`) ??
    markdownViews.get(`${view}.${page.translator.locale.split("-")[0]}`) ??
    markdownViews.get(view);
  const source = content ?? (path && readTextFile(path));
  if (source === undefined) throw missingView(view, [...views.names(), ...markdownViews.keys()]);
  const markdown = compileText(source, config.timeZone).markdown({ ...globals, ...data, ...options.wordedData });
  return renderMarkdown(markdown, { base: globals.site }).markup;
}

/** A mail's view can translate, format and link. It has no request, and so no form. */
function pageOf(setup: MailViews, translator: Translator, site: string): Page {
  const { locale } = translator;
  const refuse = (): never => {
    const fix = "A mail's view can use t, format, url and link, but no form tag. Pass what it needs in data.";
    throw new AwningError("AWN_BAD_TEMPLATE", "A mail has no form and no request.", { fix });
  };
  const refusingOthers = <T extends object>(members: Partial<T>): T =>
    new Proxy(members, { get: (target, key) => (key in target ? Reflect.get(target, key) : refuse()) }) as T;
  return refusingOthers<Page>({
    translator,
    form: refusingOthers<Page["form"]>({ scopes: NO_SCOPES }),
    failed: undefined,
    fieldsOf: () => undefined,
    format: (value, options) => setup.format(value, options, locale),
    url(target = "/", options = {}) {
      const path = setup.pathOf(target, options, locale);
      return path.startsWith("/") ? site + path : path;
    },
  });
}

const NO_SCOPES: readonly string[] = [];
