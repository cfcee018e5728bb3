import { createRequire } from "node:module";
import { extname } from "node:path";
import { isSafeNumber, parse as parseLosslessJson } from "lossless-json";
import type * as Yaml from "yaml";
import { AwningError, reasonOf } from "./errors.js";
import { readTextFile } from "./text-file.js";

type DataFileKeys = readonly (string | number)[];

export interface DataFile {
  readonly value: unknown;
  /** The line of the deepest key on `path` that exists. */
  lineOf(path: DataFileKeys): number | undefined;
}

interface DataFileOptions {
  readonly numbersAsText?: boolean;
}

interface DataSource {
  readonly text: string;
  readonly shownAs: string;
  readonly numbersAsText: boolean;
}

// Loaded on first use: an application made of JSON starts without it.
const yaml = (): typeof Yaml => createRequire(import.meta.url)("yaml");

/**
 * Reads JSON or YAML, by the file's extension. A numeral that a JavaScript number would change, such as `007` or
 * `9007199254740993`, is given as the text that was written. With `numbersAsText`, every numeral is.
 */
export async function readDataFile(path: string, shownAs: string, options: DataFileOptions = {}): Promise<DataFile> {
  return parseDataFile(textOfFile(path, shownAs), shownAs, {
    ...options,
    isJson: extname(path).toLowerCase() === ".json",
  });
}

/** `readDataFile`, for a text that has been read already. */
export function parseDataFile(text: string, shownAs: string, options: DataFileOptions & { isJson: boolean }): DataFile {
  const source = { text, shownAs, numbersAsText: options.numbersAsText ?? false };
  const value = options.isJson ? parseJson(source) : parseYaml(source);
  let findLine: DataFile["lineOf"] | undefined;
  return { value, lineOf: (keys) => (findLine ??= lineFinder(text))(keys) };
}

/** A file's text, or an error that says why it cannot be read. */
export function textOfFile(path: string, shownAs: string): string {
  try {
    return readTextFile(path, shownAs);
  } catch (cause) {
    if (cause instanceof AwningError) throw cause;
    const fix = "Check that it is a file, and that this process may read it.";
    throw new AwningError("AWN_BAD_FILE", `It cannot be read: ${reasonOf(cause)}`, { file: shownAs, fix, cause });
  }
}

function parseJson(source: DataSource): unknown {
  if (source.text.trim() === "") return {};
  try {
    return parseLosslessJson(source.text, null, {
      parseNumber: (numeral) => (staysText(numeral, source) ? numeral : Number(numeral)),
      onDuplicateKey({ key, position }) {
        throw duplicateKey(source, key, position);
      },
    });
  } catch (error) {
    if (error instanceof AwningError) throw error;
    const [where = "", offset] = / at position (\d+)/.exec(reasonOf(error)) ?? [];
    const what = `This is not JSON: ${reasonOf(error).replace(where, "")}`;
    if (offset === undefined) throw badFile(source, what, undefined);
    throw badFile(source, what, Number(offset), jsonFix(source.text, Number(offset)));
  }
}

function jsonFix(text: string, offset: number): string | undefined {
  const found = text.charAt(offset);
  if (found === "/" || found === "#") return "JSON has no comments: remove it, or write the file in YAML.";
  const followsComma = text.slice(0, offset).trimEnd().endsWith(",");
  return followsComma && /[}\]]/.test(found) ? "Remove the comma after the last item." : undefined;
}

function parseYaml(source: DataSource): unknown {
  const { parseDocument, visit, isCollection, isScalar } = yaml();
  const document = parseDocument(source.text, { merge: true, schema: "core", prettyErrors: false, uniqueKeys: false });
  // A warning is an unknown tag, as in `on: !save`, whose text would be dropped.
  const [problem] = [...document.errors, ...document.warnings];
  if (problem?.code === "MULTIPLE_DOCS") throw badFile(source, "A file holds one document.", problem.pos[0]);
  if (problem) {
    throw badFile(source, `This is not valid YAML: ${reasonOf(problem)}`, problem.pos[0], yamlFix(source.text));
  }

  visit(document, {
    Scalar(role, node) {
      if (typeof node.value !== "number" || node.source === undefined) return;
      if (role === "key" || staysText(node.source, source)) node.value = node.source;
    },
    Alias(_, node) {
      if (!node.resolve(document)) throw badFile(source, `No anchor is named "${node.source}".`, node.range?.[0]);
    },
    Map(_, node) {
      const seen = new Set<string>();
      for (const { key } of node.items) {
        if (!isScalar(key) || key.source === "<<") continue;
        const name = String(key.source);
        if (seen.has(name)) throw duplicateKey(source, name, key.range?.[0]);
        seen.add(name);
      }
    },
    Pair(_, { key }) {
      if (!isCollection(key)) return;
      throw badFile(source, "A key must be plain text.", key.range?.[0], 'Put a text that starts with "{" in quotes.');
    },
  });
  try {
    return document.toJS() ?? {};
  } catch (error) {
    throw badFile(source, `This is not valid YAML: ${reasonOf(error)}`, undefined);
  }
}

function yamlFix(text: string): string {
  if (text.startsWith("```")) return "Remove the lines of backticks around it.";
  if (/:\u00A0|^ *\u00A0/m.test(text))
    return "Replace the no-break space, after a colon or in an indent, with a space.";
  return "Indent with spaces, and put quotes around a text that holds a colon or starts with a sign such as {.";
}

function staysText(numeral: string, { numbersAsText }: DataSource): boolean {
  if (numbersAsText || /^[-+]?0\d/.test(numeral)) return true;
  if (/^0[xo]/.test(numeral)) return !Number.isSafeInteger(Number(numeral));
  return /\d/.test(numeral) && !isSafeNumber(numeral.replace(/^\+/, ""));
}

/** JSON is YAML too, so one parser finds the lines of both. */
function lineFinder(text: string): DataFile["lineOf"] {
  const { parseDocument, LineCounter, isAlias, isMap, isNode, isScalar, isSeq } = yaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replaceAll("\t", " "), { lineCounter, uniqueKeys: false });
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);

  function entryOf(parent: unknown, step: string | number, merges = 0): { key: unknown; value: unknown } | undefined {
    const node = resolved(parent);
    if (isSeq(node)) return { key: node.items[Number(step)], value: node.items[Number(step)] };
    if (!isMap(node) || merges > 20) return undefined;
    const named = (name: string) => node.items.find(({ key }) => isScalar(key) && key.source === name);
    const inherited = resolved(named("<<")?.value);
    const bases = isSeq(inherited) ? inherited.items : [inherited];
    return named(String(step)) ?? bases.map((base) => entryOf(base, step, merges + 1)).find(Boolean);
  }

  return (path) => {
    let node: unknown = document.contents;
    let line: number | undefined;
    for (const step of path) {
      const entry = entryOf(node, step);
      if (!isNode(entry?.key) || !entry.key.range) break;
      line = lineCounter.linePos(entry.key.range[0]).line;
      node = entry.value;
    }
    return line;
  };
}

function duplicateKey(source: DataSource, key: string, offset: number | undefined): AwningError {
  return badFile(source, `The key "${key}" is written twice.`, offset, "Remove or rename one of them.");
}

function badFile({ text, shownAs }: DataSource, what: string, offset: number | undefined, fix?: string): AwningError {
  const line = offset === undefined ? undefined : text.trimEnd().slice(0, offset).split("\n").length;
  return new AwningError("AWN_BAD_FILE", what, { file: shownAs, line, fix });
}
