// A page's texts: found in the bundles or the definition, with earlier answers put in.
import type { ControllerRequest } from "../../actions/controller.js";
import { prettify } from "../../i18n/prettify.js";
import type { Html } from "../../support/html.js";
import { renderMarkdown } from "../../views/markdown.js";
import { compileText, hasLiquid, type TextTemplate } from "../../views/text-template.js";
import type { PageDefinition } from "../definition/declare.js";
import { canQuote } from "../definition/guidance.js";
import type { Step, Wizard } from "../definition/wizard.js";

/** By source text, which comes only from the definition and the bundles. Null where it is not Liquid after all. */
const templates = new WeakMap<Wizard, Map<string, TextTemplate | null>>();

/** The texts at one place in a wizard. */
export class Texts {
  #answers: object | undefined;

  constructor(
    readonly wizard: Wizard,
    readonly request: ControllerRequest,
    private readonly quotable: ReadonlySet<string> = new Set(),
    /** Called only if a text quotes an answer. */
    private readonly findAnswers: () => object = () => ({}),
  ) {}

  /** The bundle's text at `key`, or else what the definition wrote, with the answers put in. */
  text(key: string, written: string | undefined): string | undefined {
    const text = wordingOf(this.request, key, written);
    return text && this.fill(text);
  }

  /** Like `text`, for Markdown. Undefined if the definition has none, or it comes out empty. */
  content(key: string, written: string | undefined, isCompact = false): Html | undefined {
    if (written === undefined) return undefined;
    const source = sourceOf(this.request, key, written);
    const markdown = this.#templateOf(source)?.markdown(this.#scope) ?? source;
    return markdown.trim()
      ? renderMarkdown(markdown, { base: this.request.context.request.base, isCompact })
      : undefined;
  }

  /** A plain text may hold braces for their own sake, so it is Liquid only if all that it reads are answers. */
  templateIn(text: string): TextTemplate | undefined {
    const template = this.#templateOf(text);
    return template?.variables.length ? template : undefined;
  }

  fill(text: string): string {
    return this.templateIn(text)?.text(this.#scope) ?? text;
  }

  /** Like `fill`, with each answer as a `literal`. */
  fillMarkdown(text: string): string {
    return this.templateIn(text)?.markdown(this.#scope) ?? text;
  }

  get #scope(): object {
    return (this.#answers ??= this.findAnswers());
  }

  #templateOf(source: string): TextTemplate | undefined {
    if (!hasLiquid(source)) return undefined;
    const template = templateOf(this.wizard, source, this.request.config.timeZone);
    return template?.variables.every(([name = ""]) => canQuote(this.quotable, name)) ? template : undefined;
  }
}

export function templateOf(wizard: Wizard, source: string, timeZone: string): TextTemplate | undefined {
  const known = templates.get(wizard) ?? new Map<string, TextTemplate | null>();
  templates.set(wizard, known);
  if (!known.has(source)) {
    try {
      known.set(source, compileText(source, timeZone));
    } catch {
      known.set(source, null);
    }
  }
  return known.get(source) ?? undefined;
}

/** The bundle's text at `key`. Failing that, what the definition wrote, which is a key or the text itself. */
export function wordingOf(request: ControllerRequest, key: string, written: string | undefined): string | undefined {
  const known = [key, written].find((each) => each && request.translator.find(each, request.scopes) !== undefined);
  return known === undefined ? written : request.context.t(known);
}

/** Like `wordingOf`, but a bundle's text is taken as it is, and not as a message pattern. */
export function sourceOf({ translator, scopes }: ControllerRequest, key: string, written: string): string {
  return translator.find(key, scopes) ?? translator.find(written, scopes) ?? written;
}

type PageTexts = Record<"title" | "text" | "button", string | undefined> & { content: Html | undefined };

/** A page's texts, under a prefix such as `steps.applicant`. */
export function textsOfPage(texts: Texts, prefix: string, page: PageDefinition = {}): PageTexts {
  return {
    title: texts.text(`${prefix}.title`, page.title),
    text: wordingOf(texts.request, `${prefix}.text`, page.text),
    content: texts.content(`${prefix}.content`, page.content),
    button: texts.text(`${prefix}.button`, page.button),
  };
}

export function titleOfWizard({ wizard, request }: Texts): string {
  return wordingOf(request, "wizard.title", wizard.definition.title) ?? readable(wizard.name);
}

/** Undefined for a step that has none. */
export function ownTitleOf(texts: Texts, { name, definition }: Step): string | undefined {
  return texts.text(`steps.${name}.title`, definition.title);
}

export function titleOfStep(texts: Texts, step: Step): string {
  return ownTitleOf(texts, step) ?? readable(step.name);
}

/** A title that quotes the item's answers stands alone. Any other is a noun, and gets the number. */
export function titleOfItem(texts: Texts, step: Step, number: number, isAnswered = true): string {
  const { t } = texts.request.context;
  const written = wordingOf(texts.request, `steps.${step.name}.item`, step.repeat?.title);
  const quotes = written !== undefined && texts.templateIn(written) !== undefined;
  const filled = quotes && isAnswered ? texts.fill(written).trim() : "";
  return filled || t("awning.wizard.numbered", (quotes ? undefined : written) ?? t("awning.wizard.item"), number);
}

export function titleOfSection(texts: Texts, section: string): string {
  const written = texts.wizard.definition.sections?.[section]?.title;
  return texts.text(`sections.${section}.title`, written) ?? readable(section);
}

/** `streetParty` gives "Street Party". */
function readable(name: string): string {
  return prettify(name.slice(name.lastIndexOf("/") + 1));
}
