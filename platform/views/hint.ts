import { escapeHtml, Html } from "../support/html.js";
import { withLiterals } from "./literal.js";
import { renderMarkdown } from "./markdown.js";

const LINK = /\[[^\]\n]+\]\(<?(?:\.{0,2}\/|#|\{\{|https?:|mailto:|tel:|sms:)[^)]*\)/i;
const LIST = /\n *(?:[-*+]|\d{1,2}[.)]) +\S/;
const BLANK_LINE = /\n\s*\n/;

/**
 * A hint is Markdown only if it holds a link or a list, so that a plain one keeps its `*` and `_`.
 * `filled` is the same text with each answer as a `literal`.
 */
export function renderHint(source: string, filled: string, base: string): string | Html {
  if (LINK.test(source) || LIST.test(source)) return renderMarkdown(filled, { base, isCompact: true });
  const paragraphs = filled.trim().split(BLANK_LINE);
  if (paragraphs.length === 1) return withLiterals(filled);
  return new Html(paragraphs.map((each) => `<p>${escapeHtml(withLiterals(each))}</p>`).join("\n"));
}
