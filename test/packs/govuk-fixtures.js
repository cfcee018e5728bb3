import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { parse } from "node-html-parser";

const require = createRequire(import.meta.url);

/** The application's own, or Awning's additions for assistive technology and for pages without scripts. */
const IGNORED =
  /^(name|value|href|checked|selected|required|aria-invalid|autofocus|tabindex|autocomplete|spellcheck|dir|data-i18n\..*|data-(field|section|start)|rel)$/;
const NAMES_IDS = new Set(["id", "for", "aria-describedby", "aria-labelledby"]);

/** One line for each element and text. Ids are numbered, and kept only where something points to them. */
export function outlineOf(root) {
  const pointers = [root, ...root.querySelectorAll("*")].flatMap((element) =>
    ["for", "aria-describedby", "aria-labelledby"].flatMap((name) => element.getAttribute(name)?.split(" ") ?? []),
  );
  const ids = [root, ...root.querySelectorAll("[id]")].map(({ id }) => id).filter((id) => pointers.includes(id));
  const describe = ([name, value]) => {
    if (IGNORED.test(name) || (name === "id" && !ids.includes(value))) return [];
    const words = value.split(/\s+/).map((word) => (NAMES_IDS.has(name) ? ids.indexOf(word) : word));
    return `${name}="${words.sort().join(" ")}"`;
  };
  const lines = (node, indent) => {
    if (!node.tagName) return node.text.trim() ? [`${indent}text`] : [];
    const attributes = Object.entries(node.attributes).flatMap(describe).sort();
    const children = node.tagName === "SVG" ? [] : node.childNodes.flatMap((child) => lines(child, `${indent}  `));
    return [`${indent}${[node.tagName.toLowerCase(), ...attributes].join(" ")}`, ...children];
  };
  return lines(root, "").join("\n");
}

/** The markup that govuk-frontend publishes for one example of a component. */
export function fixtureOf(component, name) {
  const { fixtures } = require(`govuk-frontend/dist/govuk/components/${component}/fixtures.json`);
  const fixture = fixtures.find((each) => each.name === name);
  assert.ok(fixture, `${component} has no fixture "${name}"`);
  return parse(fixture.html).firstElementChild;
}
