// Lays a wizard out as a person would: short things on one line, guidance as blocks, and space between the steps.
import { Document, isCollection, isMap, isScalar, type Node, Scalar, visit } from "yaml";
import type { ImportNote } from "./definition.js";
import type { Imported } from "./wizard.js";

const WIDTH = 120;
/** What is read first comes first. Other keys follow in their own order. */
const FIRST = ["type", "currency", "country", "as", "section", "when", "title", "end", "repeat", "label"];

export const noteLine = ({ file, line, place, what }: ImportNote): string =>
  `${file}${line ? `:${line}` : ""}${place && ` ${place}`}: ${what}`.replace(/\s+/g, " ");

export function wizardYaml({ wizard, unreachable }: Imported, notes: string[]): string {
  const comment = (heading: string, lines: string[]): string =>
    `\n# ${heading}\n${lines.map((line) => `#   ${line}`.trimEnd()).join("\n")}\n`;
  return [
    yamlOf(wizard),
    notes.length ? comment("Not carried over, or changed:", notes) : "",
    Object.keys(unreachable).length
      ? comment("No answers lead to these pages:", yamlOf(unreachable).trimEnd().split("\n"))
      : "",
  ].join("");
}

function yamlOf(value: object): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value: inner }, path) {
      if (!isScalar(key)) return;
      const depth = path.filter(isMap).length;
      const parent = path.at(-1);
      const outer = (path.at(-2) as { key?: Scalar } | undefined)?.key?.value;
      const isStep = outer === "steps" && isMap(inner) && !inner.has("type");
      if (isMap(inner) && (isStep || (outer === "fields" && isScalar(inner.get("type", true))))) {
        const rank = ({ key: each }: { key: unknown }): number => FIRST.indexOf(String(each)) + 1 || FIRST.length + 1;
        inner.items.sort((a, b) => rank(a) - rank(b));
      }
      key.spaceBefore =
        isMap(parent) &&
        parent.items[0]?.key !== key &&
        (isStep || (depth === 1 && (isCollection(inner) ? key.value !== "sections" : key.value === "tasks")));
      if (isScalar(inner) && key.value === "mask") inner.type = Scalar.QUOTE_SINGLE;
      if (isScalar(inner) && String(inner.value).includes("\n")) inner.type = Scalar.BLOCK_LITERAL;
      if (isCollection(inner))
        inner.flow =
          depth > 1 &&
          (!isStep || !inner.items.length) &&
          key.value !== "fields" &&
          key.value !== "steps" &&
          fits(inner, 2 * depth + String(key.value).length);
    },
  });
  return document.toString({ lineWidth: 0 }).replace(/(?<=^\s*[\w-]+: (?:\{ .*)?)\[ ([^"'\]]*) \]/gm, "[$1]");
}

function fits(node: Node, indent: number): boolean {
  const json = JSON.stringify(node);
  return indent + json.length <= WIDTH && !json.includes("\\n");
}
