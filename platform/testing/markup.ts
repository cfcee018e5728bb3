import { HTMLElement, parse, TextNode, type Node } from "node-html-parser";
import { didYouMean } from "../support/suggestion.js";

/** Switches the language when scripts are off. It only repeats the page's links. */
export const LANGUAGE_BUTTON = "_language";

const INVISIBLE = new Set(["head", "title", "script", "style", "template", "datalist"]);
const INLINE =
  /^(a|abbr|b|bdi|bdo|cite|code|data|del|dfn|em|i|ins|kbd|mark|q|s|samp|small|span|strong|su[bp]|time|u|var|wbr)$/;

export function parseHtml(html: string): HTMLElement {
  const blockTextElements = { script: true, style: true, textarea: true, template: true };
  return parse(html, { lowerCaseTagName: true, blockTextElements });
}

/** What a person sees in an element, on one line. */
export function visibleText(element: HTMLElement): string {
  // A no-break space is part of a formatted number, and stays.
  return textIn(element)
    .replace(/[ \t\r\n\f]+/g, " ")
    .trim();
}

function textIn(node: Node): string {
  if (node instanceof TextNode) return /^\s*<!doctype/i.test(node.rawText) ? "" : node.text;
  if (!(node instanceof HTMLElement) || INVISIBLE.has(node.rawTagName) || node.hasAttribute("hidden")) return "";
  if (node.rawTagName === "noscript" && node.querySelector(`[name=${LANGUAGE_BUTTON}]`)) return "";
  const text = node.childNodes.map(textIn).join("");
  return INLINE.test(node.rawTagName) ? text : ` ${text} `;
}

/** The error for a test that asks a page for something that it lacks. */
export function missingError(what: string, wanted: string, known: readonly string[]): Error {
  const names = [...new Set(known)].filter((name) => name !== "");
  const listed = names.length === 0 ? "It has none." : `It has ${names.map((name) => `"${name}"`).join(", ")}.`;
  return new Error([`${what} "${wanted}".`, didYouMean(wanted, names), listed].filter(Boolean).join(" "));
}
