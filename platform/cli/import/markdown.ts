// HTML with the GOV.UK Design System's classes, as Markdown.
import TurndownService from "turndown";

/** A piece of guidance, as a `content` field has it. */
export interface Block {
  readonly as?: "details" | "inset" | "warning";
  readonly label?: string;
  readonly content: string;
}

/** The part of the DOM that the rules use. */
interface HtmlNode {
  readonly nodeName: string;
  readonly parentNode: HtmlNode | null;
  readonly previousElementSibling: HtmlNode | null;
  readonly children: ArrayLike<HtmlNode>;
  readonly textContent: string | null;
  readonly attributes: ArrayLike<{ name: string }>;
  getAttribute(name: string): string | null;
  querySelector(selector: string): HtmlNode | null;
  querySelectorAll(selector: string): ArrayLike<HtmlNode>;
}

// Characters for private use, which mark a block's start, its parts and its end until the text is split.
const [START, PART, END] = ["\uE000", "\uE001", "\uE002"];
const UNSUPPORTED = /^(SCRIPT|STYLE|IFRAME|OBJECT|EMBED|VIDEO|AUDIO|CANVAS|SVG|INPUT|SELECT|TEXTAREA|LINK)$/i;

const hasClass = (node: HtmlNode, pattern: RegExp): boolean =>
  (node.getAttribute("class") ?? "").split(/\s+/).some((name) => pattern.test(name));
const paragraph = (text: string): string => `\n\n${text.trim()}\n\n`;
const oneLine = (text: string): string =>
  text
    .replace(/\\?\s*\n\s*/g, " ")
    .replace(/\s+/g, " ")
    .trim();
const isInside = ({ parentNode }: HtmlNode, test: (outer: HtmlNode) => unknown): boolean =>
  parentNode?.getAttribute !== undefined && (Boolean(test(parentNode)) || isInside(parentNode, test));
const isBold = (node: HtmlNode): boolean =>
  /^(STRONG|B|DT|SUMMARY)$/.test(node.nodeName) ||
  (/^(LABEL|SPAN|P)$/.test(node.nodeName) && hasClass(node, /font-weight-bold$|^govuk-heading|^govuk-label--/));

function kindOf(node: HtmlNode): Block["as"] {
  if (node.nodeName === "DETAILS") return "details";
  if (hasClass(node, /^(govuk|nhsuk)-(inset-text|notification-banner)$/)) return "inset";
  return hasClass(node, /^(govuk-warning-text|nhsuk-warning-callout)$/) ? "warning" : undefined;
}

/** A block as plain Markdown, for a place that cannot have fields. */
export function flatten({ as, label, content }: Block): string {
  if (as === "details") return `**${label}**\n\n${content}`;
  return as ? content.replace(/^/gm, "> ").replace(/^> $/gm, ">") : content;
}

export class MarkdownWriter {
  readonly #service = new TurndownService({
    headingStyle: "atx",
    bulletListMarker: "-",
    emDelimiter: "*",
    hr: "---",
    br: "\\",
  });
  #note: (what: string) => void = () => {};
  #splits = false;

  constructor() {
    const escape = this.#service.escape.bind(this.#service);
    // Markdown would read "<b>" as a link or tag, and "&amp;" as one character.
    this.#service.escape = (text) => escape(text).replace(/<(?=[a-z/])|&(?=#?\w+;)/gi, "\\$&");
    const named = (pattern: RegExp) => (node: HtmlNode) => pattern.test(node.nodeName);

    // A later rule wins.
    this.#rule(named(/^(LEGEND|CAPTION)$/), paragraph);
    this.#rule(isBold, (content, node) => {
      const isNested = isInside(node, (outer) => isBold(outer) || /^H\d$/.test(outer.nodeName));
      const bold =
        isNested || /\n\n/.test(content.trim()) ? content : content.replace(/[^\s\\](?:[^]*[^\s\\])?/, "**$&**");
      return /^(P|DT|SUMMARY)$/.test(node.nodeName) ? paragraph(bold) : bold;
    });
    // The page has its own h1.
    this.#rule(named(/^H\d$/), (content, { nodeName }) =>
      paragraph(`${"#".repeat(Math.max(2, Number(nodeName[1])))} ${oneLine(content)}`),
    );
    this.#rule(named(/^LI$/), (content, node) => {
      let position = Number(node.parentNode?.getAttribute("start") ?? 1);
      for (let before = node.previousElementSibling; before; before = before.previousElementSibling) position++;
      const marker = node.parentNode?.nodeName === "OL" ? `${position}. ` : "- ";
      return `${marker}${tidy(content).replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`)}\n`;
    });
    this.#rule(named(/^(TD|TH)$/), (content) => ` ${oneLine(content).replaceAll("|", "\\|")} |`);
    this.#rule(named(/^TR$/), (content) => `\n|${content}\n`);
    this.#rule(named(/^(THEAD|TBODY|TFOOT)$/), (content) => content);
    this.#rule(named(/^TABLE$/), (content, node) => {
      const columns = Math.max(1, ...Array.from(node.querySelectorAll("tr"), (row) => row.children.length));
      const [head = "", ...rows] = content.split("\n").filter((line) => line.startsWith("|"));
      const filler = " |".repeat(Math.max(0, columns - (node.querySelector("tr")?.children.length ?? 0)));
      const caption = content.split("\n").filter((line) => !line.startsWith("|"));
      return (
        paragraph(caption.join("\n")) + paragraph([head + filler, `|${" --- |".repeat(columns)}`, ...rows].join("\n"))
      );
    });
    this.#rule(named(/^A$/), (content, node) => this.#link(content, node));
    this.#rule(named(/^IMG$/), (_, node) => {
      this.#note(`The image ${node.getAttribute("src")?.slice(0, 80)} is left out. Its description stays.`);
      return this.#service.escape(node.getAttribute("alt") ?? "");
    });
    this.#rule(
      (node) => hasClass(node, /-display-none$/) || node.getAttribute("hidden") !== null,
      (content) => {
        this.#note(`Hidden content is left out: "${oneLine(content)}"`);
        return "";
      },
    );
    this.#rule(kindOf, (content, node) => this.#block(content, node));
    this.#rule(
      (node) =>
        hasClass(node, /^govuk-warning-text__(icon|assistive)$/) ||
        (hasClass(node, /visually-hidden$/) && isInside(node, (outer) => kindOf(outer) === "warning")) ||
        (node.nodeName === "SUMMARY" && node.parentNode?.nodeName === "DETAILS") ||
        UNSUPPORTED.test(node.nodeName),
      () => "",
    );
  }

  /** With `splits`, each inset, warning and details at the top is a block of its own. */
  blocksOf(html: string, note: (what: string) => void, splits: boolean): Block[] {
    [this.#note, this.#splits] = [note, splits];
    // The converter passes over an empty element before any rule sees it.
    for (const [, name = "", attributes = ""] of html.matchAll(/<([a-z]+)\b([^>]*)>/gi)) {
      if (UNSUPPORTED.test(name)) note(`A <${name.toLowerCase()}> in the content is left out.`);
      else if (/\son[a-z]+\s*=/i.test(attributes)) note(`A script on a <${name.toLowerCase()}> is left out.`);
    }
    return this.#service
      .turndown(html)
      .split(new RegExp(`[${START}${END}]`))
      .map((piece): Block => {
        const [as, label, content] = piece.split(PART);
        if (content === undefined) return { content: tidy(piece) };
        return { as: as as Block["as"], label: label || undefined, content: tidy(content) };
      })
      .filter(({ content, label }) => content || label);
  }

  #rule(filter: (node: HtmlNode) => unknown, replace: (content: string, node: HtmlNode) => string): void {
    this.#service.addRule(replace.name, {
      filter: (node) => Boolean(filter(node as HtmlNode)),
      replacement: (content, node) => replace(content, node as HtmlNode),
    });
  }

  #link(content: string, node: HtmlNode): string {
    const href = node.getAttribute("href")?.trim() ?? "";
    if (/^(javascript|data|vbscript):/i.test(href))
      this.#note(`The link "${oneLine(content)}" runs a script, and is now plain text.`);
    if (/^(#?$|javascript:|data:|vbscript:)/i.test(href) || !content.trim()) return content;
    if (!/^([a-z]+:|\/\/|#)/i.test(href)) this.#note(`The link "${oneLine(content)}" leads to a page of the old site.`);
    return `[${oneLine(content)}](${href.replace(/\s/g, "%20").replace(/[()<>]/g, "\\$&")})`;
  }

  #block(content: string, node: HtmlNode): string {
    const as = kindOf(node);
    const summary = oneLine(node.querySelector("summary")?.textContent ?? "") || "Details";
    const label = as === "details" ? summary : "";
    const isNested = isInside(
      node,
      (outer) => kindOf(outer) || isBold(outer) || /^(LI|TD|TH|A|BLOCKQUOTE)$/.test(outer.nodeName),
    );
    if (isNested || !this.#splits)
      return paragraph(flatten({ as, label: this.#service.escape(label), content: tidy(content) }));
    // A warning is bold already.
    const text = as === "warning" ? content.trim().replace(/^\*\*([^*]+)\*\*$/, "$1") : content;
    return paragraph(START + [as, label, text].join(PART) + END);
  }
}

/** People write `<br>` for space, and a break beside a paragraph's edge would show as a backslash. */
function tidy(markdown: string): string {
  return `${markdown}\n\n`
    .replace(/[ \t\u00a0]+$/gm, "")
    .replace(/^\\$/gm, "")
    .replace(/(?<!\\)((?:\\\\)*)\\(?=\n\n)/g, "$1")
    .replace(/ +\\$/gm, "\\")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
