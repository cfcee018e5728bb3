// The original's texts as a wizard has them: Markdown or plain, with the Liquid that still works.
import { Liquid } from "liquidjs";
import { parse as parseHtml } from "node-html-parser";
import type { Branching } from "./branching.js";
import { isHidden, type Original, type SourceComponent } from "./definition.js";
import { type Block, flatten, MarkdownWriter } from "./markdown.js";

const TEMPLATE_TAG = /\{\{.*?\}\}|\{%.*?%\}/gs;
const QUOTED = /("[^"]*"|'[^']*')/;
const KEYWORDS = new Set("and or not contains in true false nil null empty blank forloop".split(" "));
/** Stands for a template's tag while the HTML around it is converted. */
const [HELD, HELD_TAG] = ["\uE003", /\uE003(\d+)\uE003/g];

/** Whether two texts differ only in case, punctuation or markup. */
export function sameWords(a: string, b: string): boolean {
  const wordsOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  return wordsOf(a) === wordsOf(b);
}

/** For a note that keeps words which the wizard lacks. */
export const quoted = (text: string): string => `"${text.replace(/\s+/g, " ").trim()}"`;

export class Texts {
  readonly #markdown = new MarkdownWriter();
  readonly #liquid = new Liquid();

  constructor(
    private readonly original: Original,
    private readonly branching: Branching,
  ) {}

  /** For a title or a label. `at` is where notes about it belong. */
  plain(written: unknown, at: object): string {
    const [text, restore] = this.#holdTags(written, at);
    if (/<script/i.test(text)) this.original.note(at, "A <script> in a title is left out.");
    const isHtml = /<\/[a-z]+\d?>|<br\s*\/?>|&#?\w+;/i.test(text);
    const words = isHtml ? parseHtml(text.replace(/<(script|style)\b.*?<\/\1>/gis, "")).structuredText : text;
    return restore(words.replace(/\s+/g, " ")).trim();
  }

  markdown(html: unknown, at: object): string {
    return this.#fromHtml(html, at, false)[0]?.content ?? "";
  }

  /** A hint is read as Markdown only if it has a link or a list. Any other is plain text. */
  hint(markdown: string): string | undefined {
    if (/\]\((\/|https?:|mailto:|tel:)|\n(- |1\. )/.test(markdown)) return markdown;
    const plain = (text: string): string =>
      text.replace(/^(#+|>) ?/gm, "").replace(/\\([^\w\s]|_)|\*|\\$/gm, (_, escaped = "") => escaped);
    return (
      markdown.replace(/(\{\{.*?\}\}|\{%.*?%\})|(?:(?!\{[{%])[^])+/g, (text, tag) => tag ?? plain(text)) || undefined
    );
  }

  /** What a component that asks nothing shows. */
  blocksOf(component: SourceComponent): Block[] {
    const { type, title, content, options = {} } = component;
    if (type === "List" || type === "FlashCard") return this.#list(component);
    if (type === "Markdown" || type === "DeclarationField" || type === "NotificationBanner") {
      const [text, restore] = this.#holdTags(content, component);
      const heading =
        type === "NotificationBanner" ? [title, options.heading].map((each) => this.plain(each, component)) : [];
      const parts = [
        ...heading.filter(Boolean).map((each) => `**${each}**`),
        restore(text).replace(/^# /gm, "## ").trim(),
      ];
      return parts.some(Boolean) ? [{ as: heading.length ? "inset" : undefined, content: parts.join("\n\n") }] : [];
    }
    const html = Array.isArray(content)
      ? content.map(({ text }) => `<p>${this.original.text(text)}</p>`).join("")
      : content;
    if (Array.isArray(content) && content.some(({ condition }) => condition)) {
      this.original.note(component, "The conditions on single paragraphs are not carried over: all are shown.");
    }
    const as = ({ Details: "details", InsetText: "inset", WarningText: "warning" } as const)[type];
    if (!as) return this.#fromHtml(html, component, true);
    const label = as === "details" ? this.plain(title, component) || "Details" : undefined;
    const text = this.markdown(html, component);
    return text || label ? [text ? { as, label, content: text } : { content: label as string }] : [];
  }

  /** The same, for a page that has no fields. */
  flat(components: SourceComponent[]): string {
    return components.flatMap((component) => this.blocksOf(component).map(flatten)).join("\n\n");
  }

  /** For a component that neither asks nor shows anything, such as a hidden field or a payment. */
  noteUnasked(component: SourceComponent): void {
    const title = this.plain(component.title, component);
    const kind = isHidden(component) ? `hidden ${component.type}` : component.type;
    this.original.note(component, `The ${kind}${title && ` ${quoted(title)}`} is not carried over.`);
  }

  #list(component: SourceComponent): Block[] {
    const { original } = this;
    const { title, hint, options = {} } = component;
    const items = original.itemsOf(component);
    if (items.some(({ condition }) => condition)) {
      original.note(component, "The conditions on the list's lines are not carried over: all are shown.");
    }
    const lines = items.map(
      ({ text, label, description }) => `<li>${original.text(text ?? label)}<br>${original.text(description)}</li>`,
    );
    const tag = options.type === "numbered" ? "ol" : "ul";
    const heading = options.hideTitle ? "" : original.text(title);
    return this.#fromHtml(
      `<h2>${heading}</h2><p>${original.text(hint)}</p><${tag}>${lines.join("")}</${tag}>`,
      component,
      false,
    );
  }

  #fromHtml(html: unknown, at: object, splits: boolean): Block[] {
    const [text, restore] = this.#holdTags(html, at);
    // An `if` and its `endif` must stay in one text.
    const blocks = this.#markdown.blocksOf(
      text,
      (what) => this.original.note(at, what),
      splits && !this.original.text(html).includes("{%"),
    );
    return blocks.map(({ as, label, content }) => ({
      as,
      label: label && restore(label),
      content: restore(content).trim(),
    }));
  }

  #holdTags(written: unknown, at: object): [text: string, restore: (converted: string) => string] {
    const tags: string[] = [];
    const assigned = new Set<string>();
    const text = this.original
      .text(written)
      .replace(/(<script\b[^>]*>).*?(<\/script>)/gis, "$1$2")
      .replace(TEMPLATE_TAG, (tag) => `${HELD}${tags.push(this.#tag(tag, assigned, at)) - 1}${HELD}`);
    const restore = (converted: string): string => {
      // What is left opens a tag and never closes it.
      const held = converted.replace(/\{(?=[{%])/g, "{ ");
      const restored = held.replace(HELD_TAG, (_, index) => tags[Number(index)] ?? "");
      try {
        this.#liquid.parse(restored);
        return restored;
      } catch {
        this.original.note(at, "Its template is not valid Liquid, so its tags are left out and all its text is shown.");
        return held.replace(HELD_TAG, "");
      }
    };
    return [text, restore];
  }

  /** One tag of DEFRA's Liquid or XGov's Nunjucks, in Awning's Liquid. */
  #tag(tag: string, assigned: Set<string>, at: object): string {
    const isOutput = tag.startsWith("{{");
    const inner = tag
      .slice(2, -2)
      .replace(/^-|-$/g, "")
      .replace(/\s+/g, " ")
      .replace(/(["'])([\w.-]+)\1 ?\| ?answer\b/g, "$2")
      .replace(/ ?\| ?(safe|escape|raw)\b/g, "")
      .replace(
        /formatCurrency(?:: ?["'][\w-]+["'](?:, ?["'](\w+)["'])?(?:, ?(\d+))?)?/g,
        (_, code = "GBP", places = 2) => {
          this.original.note(at, "An amount in formatCurrency is now rounded, and written with no commas.");
          return `round: ${places} | prepend: "${code === "GBP" ? "£" : `${code} `}"`;
        },
      )
      .trim()
      .replace(/^elif /, "elsif ")
      .replace(/^set /, "assign ");
    const [, command = "", target, expression = ""] = isOutput
      ? [inner, "", undefined, inner]
      : (/^(\w+) ?(?:(?<=assign |for )(\w+) ?(?:=|in ) ?)?(.*)$/.exec(inner) ?? []);

    let isKnown = /^(|if|elsif|else|unless|case|when|assign|for|end(if|unless|case|for))$/.test(command);
    const rename = (word: string, filter: string | undefined, name: string, argument: string | undefined): string => {
      if (filter) isKnown &&= Object.hasOwn(this.#liquid.filters, name);
      if (filter || argument || KEYWORDS.has(name) || assigned.has(name.split(".")[0] as string)) return word;
      const question = this.branching.named(name).at(-1);
      isKnown &&= question !== undefined;
      return question?.name ?? word;
    };
    const renamed = expression
      .split(QUOTED)
      .map((piece, index) => (index % 2 ? piece : piece.replace(/(\| ?)?(?<![\w.])([a-z_][\w.-]*)(:)?/gi, rename)))
      .join("");

    if (isKnown) {
      if (command === "assign" && target === renamed) return "";
      if (target) assigned.add(target);
      const start = target ? `${command} ${target} ${command === "for" ? "in" : "="}` : command;
      return isOutput ? `{{ ${renamed} }}` : `{% ${`${start} ${renamed}`.trim()} %}`;
    }
    const placeholder = `[${/[\w.]+/.exec(expression)?.[0] ?? "…"}]`;
    const neutral = {
      if: "if false",
      elsif: "elsif false",
      unless: "unless false",
      case: "case nil",
      for: `for ${target} in nil`,
    }[command];
    const result = isOutput ? placeholder : neutral ? `{% ${neutral} %}` : "";
    this.original.note(
      at,
      `${tag.replace(/\s+/g, " ")} needs more than earlier answers, and is ${result ? `now ${result}` : "left out"}.`,
    );
    return result;
  }
}
