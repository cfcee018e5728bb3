import { stringify } from "csv-stringify/sync";
import type { Field } from "../../forms/field.js";
import { holdsOnlyPasswords } from "./submission.js";
import { rootOf } from "../runs/answers.js";
import type { Wizard } from "../wizard.js";
import { type Exported, isFile } from "./export.js";

type Cell = [column: string, text: string];

const NUMERAL = /^-\d+(\.\d+)?$/;
// A text that starts like a formula gets a quote before it. A negative number is harmless, and must stay a number.
const OPTIONS = {
  escape_formulas: true,
  record_delimiter: "\r\n",
  quoted_match: /[\r\n;\t]/,
  cast: { string: (value: string) => (NUMERAL.test(value) ? { value, escape_formulas: false } : value) },
};

/** A column for each answer. `scan` gives the same submissions as `submissions`, and is read first to find them all. */
export async function* asCsv(
  wizard: Wizard | undefined,
  scan: AsyncIterable<Exported>,
  submissions: AsyncIterable<Exported>,
): AsyncGenerator<string> {
  const declared = (wizard?.steps ?? []).flatMap(({ name, repeat, questions }) =>
    questions.flatMap((question) => columnsOf(repeat ? `${name}[0].${question.name}` : question.name, question.field)),
  );
  const found = new Set(declared);
  for await (const { answers } of scan) for (const [column] of cellsOf("", answers)) found.add(column);
  const columns = inOrder([...found]);

  // Without the byte-order mark, Excel reads the file in a legacy code page.
  yield `\uFEFF${stringify([["id", "finishedAt", ...columns.map(headingOf)]], OPTIONS)}`;
  for await (const { id, finishedAt, answers } of submissions) {
    const cells = new Map(cellsOf("", answers));
    // One that arrived after the scan may need a column that the header lacks. It belongs to the next export.
    if ([...cells.keys()].some((column) => !found.has(column))) return;
    yield stringify([[id, finishedAt, ...columns.map((column) => cells.get(column) ?? "")]], OPTIONS);
  }
}

function columnsOf(name: string, field: Field): string[] {
  const { type, fields, item } = field;
  if (type === "map" || holdsOnlyPasswords(field)) return [];
  if (fields) return Object.entries(fields).flatMap(([key, member]) => columnsOf(`${name}.${key}`, member));
  return item?.fields || item?.item ? columnsOf(`${name}[0]`, item) : [name];
}

function cellsOf(name: string, value: unknown): Cell[] {
  const textOf = (each: unknown): string => String(isFile(each) ? (each.path ?? each.name) : each);
  const isSingle = (each: unknown): boolean => typeof each !== "object" || isFile(each);
  if (value === null) return [];
  if (name && isSingle(value)) return [[name, textOf(value)]];
  if (!Array.isArray(value))
    return Object.entries(value as object).flatMap(([key, each]) => cellsOf(name ? `${name}.${key}` : key, each));
  if (value.length && value.every(isSingle)) return [[name, value.map(textOf).join(", ")]];
  return value.flatMap((each, index) => cellsOf(`${name}[${index}]`, each));
}

/** The columns of one list stand together, item by item. */
function inOrder(columns: readonly string[]): string[] {
  return [...new Set(columns.map(rootOf))].flatMap((root) => {
    const indexOf = (column: string): number => Number(/\[(\d+)\]/.exec(column)?.[1] ?? -1);
    return columns.filter((column) => rootOf(column) === root).sort((a, b) => indexOf(a) - indexOf(b));
  });
}

function headingOf(column: string): string {
  return column === "id" || column === "finishedAt" ? `answers.${column}` : column;
}
