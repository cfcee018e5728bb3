import { createRequire } from "node:module";
import type { default as MarkdownItClass, MarkdownIt, Token } from "markdown-it";
import { escapeHtml, Html } from "../support/html.js";
import { withLiterals } from "./literal.js";

export interface MarkdownOptions {
  /** Goes before each address that starts with one slash: the base path, or for mail the origin as well. */
  readonly base?: string | undefined;
  /** Keeps each line end, and makes links of bare addresses, as suits what people type. */
  readonly isTyped?: boolean | undefined;
  /** A single paragraph is written without its `<p>`. */
  readonly isCompact?: boolean | undefined;
}

const SCHEME = /^([a-z][a-z\d+.-]*):/i;
const SAFE_SCHEMES = new Set(["http", "https", "mailto", "tel", "sms"]);
const parsers = new Map<boolean, MarkdownIt>();

/** HTML in the source is shown as text, and the output holds nothing that the content security policy blocks. */
export function renderMarkdown(source: string, options: MarkdownOptions = {}): Html {
  const { base = "", isTyped = false, isCompact = false } = options;
  const parser = parserFor(isTyped);
  const blocks = parser.parse(source, {});
  for (const block of blocks) {
    adaptBlock(block);
    if (block.children) block.children = adaptInline(block.children, base, parser);
  }
  const isOneParagraph = blocks.length === 3 && blocks[0]?.type === "paragraph_open";
  const markup = parser.renderer.render(isCompact && isOneParagraph ? blocks.slice(1, 2) : blocks, parser.options, {});
  return new Html(withLiterals(markup.trimEnd(), (text) => escapeHtml(text).replace(/\r?\n/g, "<br>")));
}

function parserFor(isTyped: boolean): MarkdownIt {
  let parser = parsers.get(isTyped);
  if (!parser) {
    const Parser: typeof MarkdownItClass = createRequire(import.meta.url)("markdown-it");
    parser = new Parser({ html: false, breaks: isTyped, linkify: isTyped });
    // Otherwise a file name such as README.md becomes a link.
    parser.linkify.set({ fuzzyLink: false });
    parser.validateLink = isSafe;
    parsers.set(isTyped, parser);
  }
  return parser;
}

/** `url` is already percent-encoded, so no space or control character can hide its scheme. */
function isSafe(url: string): boolean {
  const scheme = SCHEME.exec(url)?.[1];
  return scheme === undefined || SAFE_SCHEMES.has(scheme.toLowerCase());
}

function adaptBlock(token: Token): void {
  // The page has its own h1.
  if (token.tag === "h1") token.tag = "h2";
  const alignment = /text-align:(\w+)/.exec(String(token.attrGet("style") ?? ""))?.[1];
  if (alignment) token.attrs = [["class", `align-${alignment}`]];
}

function adaptInline(tokens: readonly Token[], base: string, parser: MarkdownIt): Token[] {
  let link: Token | undefined;
  return tokens.flatMap((token) => {
    if (token.type === "link_open") link = token;
    if (token.type === "link_open" || token.type === "link_close") {
      if (token === link) setAddress(token, "href", base, parser);
      const isKept = link?.attrGet("href") !== null;
      if (token.type === "link_close") link = undefined;
      return isKept ? [token] : [];
    }
    if (token.type !== "image") return [token];
    const source = setAddress(token, "src", base, parser);
    if (source !== undefined && (source.startsWith(`${base}/`) ? !source.startsWith("//") : !SCHEME.test(source))) {
      return [token];
    }
    // The policy blocks another site's image, so it is offered as a link.
    const text = escapeHtml(token.content || (source ?? ""));
    token.type = "html_inline";
    token.content = source === undefined || link ? text : `<a href="${escapeHtml(source)}">${text}</a>`;
    return [token];
  });
}

/** Completes a link's or an image's address, or removes one that an answer has made unsafe. */
function setAddress(token: Token, attribute: string, base: string, parser: MarkdownIt): string | undefined {
  const written = String(token.attrGet(attribute) ?? "");
  // An answer may be a whole web address. Anywhere else in an address it is one value, and cannot add to its syntax.
  const filled = withLiterals(written, (text, offset) =>
    offset === 0 && /^https?:\/\//i.test(text)
      ? parser.normalizeLink(text)
      : encodeURIComponent(text).replaceAll("%40", "@"),
  );
  if (!isSafe(filled) || (filled.startsWith("//") && !written.startsWith("//"))) {
    token.attrs = null;
    return undefined;
  }
  const address = /^\/(?!\/)/.test(filled) ? base + filled : filled;
  token.attrSet(attribute, address);
  return address;
}
