// Writes pages and documents in one layout, so that a difference in a recording is a difference in meaning.
import { HTMLElement, parse } from "node-html-parser";

const WIDTH = 160;
const INLINE = /^(a|abbr|b|br|code|del|em|i|ins|mark|output|small|span|strong|time)$/;
const VERBATIM = /^(pre|script|style|textarea)$/;
const VOID = /^(br|col|hr|img|input|link|meta)$/;

const VOLATILE = [
  [/(name="(?:_sourcePage|_token|_once|_kept)"[^>]* value=")[^"]+/g, "$1…"],
  [/\b[A-Z\d]{4}-[A-Z\d]{4}-[A-Z\d]{4}\b/g, "<reference>"],
  [/\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/g, "…"],
  [/2026-03-02T09:00:[\d.]+Z/g, "<now>"],
  [/(\?v=)[\w-]+/g, "$1…"],
  // ICU's versions disagree on this space.
  [/\u202f(?=[AP]M)/g, " "],
];

export function masked(text) {
  const known = VOLATILE.reduce((result, [pattern, mask]) => result.replace(pattern, mask), text);
  return known.replace(/[\w.~-]{16,}/g, (word) => (isRandom(word) ? "…" : word));
}

/** Ids and signatures have capitals that camel case does not explain. 5D is the end of an escaped bracket. */
function isRandom(word) {
  return (
    /[A-Z]/.test(word) &&
    !/^(5D)?[._]?([A-Z]?[a-z]+|\d+)([A-Z][a-z]+|(--|[._-])[A-Z]?[a-z]+|(--|[.-])\d+)*[.-]?$/.test(word)
  );
}

/** HTML as indented lines, with sorted attributes and collapsed white space. */
export function htmlLines(html) {
  const blockTextElements = { script: true, style: true, textarea: true, pre: true };
  return childLines(parse(html, { blockTextElements }));
}

function childLines(parent) {
  const lines = [];
  let text = "";
  const endText = () => {
    if (text.trim()) lines.push(text.replace(/[ \t\r\n]+/g, " ").trim());
    text = "";
  };
  for (const node of parent.childNodes) {
    if (isInline(node)) text += inlineText(node);
    else {
      endText();
      lines.push(...elementLines(node));
    }
  }
  endText();
  return lines;
}

const isInline = (node) =>
  !(node instanceof HTMLElement) || (INLINE.test(node.rawTagName) && node.childNodes.every(isInline));

const inlineText = (node) =>
  node instanceof HTMLElement ? startTag(node) + node.childNodes.map(inlineText).join("") + endTag(node) : node.rawText;

function elementLines(element) {
  const inner = VERBATIM.test(element.rawTagName) ? [element.innerHTML.replaceAll("\n", "⏎")] : childLines(element);
  const line = masked(startTag(element) + inner.join("") + endTag(element));
  if ((inner.length < 2 || line.length <= WIDTH) && !element.querySelector("main") && element.rawTagName !== "main") {
    return [line];
  }
  return [startTag(element), ...inner.map((each) => ` ${each}`)];
}

function startTag({ rawTagName, rawAttributes }) {
  const attributes = Object.entries(rawAttributes).map(([name, value]) => (value ? ` ${name}="${value}"` : ` ${name}`));
  return `<${rawTagName}${attributes.sort().join("")}>`;
}

const endTag = ({ rawTagName }) => (VOID.test(rawTagName) ? "" : `</${rawTagName}>`);

/** JSON as indented lines. An object that fits on one line stays on it. */
export function jsonLines(value, label = "") {
  const line = masked(label + JSON.stringify(value));
  if (line.length <= WIDTH || typeof value !== "object") return [line];
  const members = Object.entries(value).flatMap(([key, each]) => jsonLines(each, `${key}: `));
  return [label + (Array.isArray(value) ? "[" : "{"), ...members.map((each) => ` ${each}`)];
}
