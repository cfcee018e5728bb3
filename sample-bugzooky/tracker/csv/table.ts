import { buffer } from "node:stream/consumers";
import { stripVTControlCharacters } from "node:util";
import { AwningError, decodeText, localizableError, type Message, type UploadedFile } from "awning";
import { guessMatching } from "./columns.js";

export interface Row {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  readonly cells: readonly string[];
}

export interface Table {
  /** Distinct, and never empty. */
  readonly headings: readonly string[];
  readonly rows: readonly Row[];
}

type Reading = { table: Table; problem?: undefined } | { table?: undefined; problem: Message };

const DELIMITERS = [",", ";", "\t", "|"];
const MOST_ROWS = 10_000;
// A title, a date and a few notes may stand above the header.
const SAMPLE_ROWS = 50;
// The first bytes of .xlsx and .ods, and of .xls.
const WORKBOOKS = ["504b0304", "d0cf11e0"];
// What pasted logs and fixed-width exports leave in a cell.
const INVISIBLE = /(?![\t\n])[\p{Cc}\u200b]/gu;

const problem = (key: string, ...params: unknown[]): Reading => ({
  problem: localizableError(`csv.${key}`, ...params),
});

/** Reads a CSV file in whichever encoding and with whichever delimiter it was saved. */
export async function readTable(file: Pick<UploadedFile, "name" | "stream">): Promise<Reading> {
  const bytes = await buffer(file.stream());
  if (WORKBOOKS.includes(bytes.subarray(0, 4).toString("hex"))) return problem("workbook");
  try {
    return await tableOf(decodeText(bytes, file.name));
  } catch (error) {
    if (error instanceof AwningError) return problem("encoding", error.line);
    throw error;
  }
}

async function tableOf(text: string): Promise<Reading> {
  // Excel reads a first line such as "sep=;" as the delimiter, and does not count it as a row.
  const [hint = "", declared] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const samples = await Promise.all((declared ? [declared] : DELIMITERS).map((each) => sampleOf(body, each)));
  const best = samples.reduce((first, second) => (second.score > first.score ? second : first));

  const { rows, brokenRow } = await rowsOf(body, best.delimiter);
  if (brokenRow) return problem("quote", brokenRow);
  const { header } = best;
  const isData = ({ number, cells }: Row): boolean =>
    number > (header?.number ?? 0) && !isSameRow(cells, header?.cells);
  const data = rows.filter(isData);
  if (!header || data.length === 0) return problem("empty");
  if (data.length > MOST_ROWS) return problem("tooLong", MOST_ROWS);
  const tooWide = data.find(({ cells }) => cells.slice(header.cells.length).some(Boolean));
  if (tooWide) return problem("tooWide", tooWide.number);
  return { table: { headings: headingsOf(header), rows: data } };
}

/** The rows that hold anything, up to the first that cannot be read. */
async function rowsOf(text: string, delimiter: string, to?: number): Promise<{ rows: Row[]; brokenRow?: number }> {
  const { CsvError, parse } = await import("csv-parse/sync");
  const rows: Row[] = [];
  let number = 0;
  const keep = (record: string[]): null => {
    const cells = record.map((cell) => stripVTControlCharacters(cell).replace(INVISIBLE, "").trim());
    number++;
    if (cells.some(Boolean)) rows.push({ number, cells });
    return null;
  };
  try {
    const leniency = { relax_column_count: true, relax_quotes: true, trim: delimiter !== "\t" };
    parse(text, { ...leniency, delimiter, record_delimiter: "\n", to, on_record: keep });
    return { rows };
  } catch (error) {
    if (error instanceof CsvError) return { rows, brokenRow: number + 1 };
    throw error;
  }
}

/** The likeliest header under this delimiter: the first row with the most known headings, or else the most cells. */
async function sampleOf(text: string, delimiter: string): Promise<{ delimiter: string; header?: Row; score: number }> {
  const { rows } = await rowsOf(text, delimiter, SAMPLE_ROWS);
  const scoreOf = ({ cells }: Row): number => {
    const [known, filled] = [Object.keys(guessMatching(cells)).length, cells.filter(Boolean).length];
    const asWide = rows.filter((row) => row.cells.length === cells.length).length;
    // One known word among the data is chance. A lone one on the first row is a file of one column.
    if (known > 1 || (known === 1 && cells === rows[0]?.cells && asWide * 2 > rows.length && filled === cells.length))
      return 1000 * known + filled;
    return (filled * asWide) / rows.length;
  };
  const scores = rows.map(scoreOf);
  const score = Math.max(0, ...scores);
  return { delimiter, header: rows[scores.indexOf(score)], score };
}

/** Files that were joined together repeat their header. */
function isSameRow(cells: readonly string[], others: readonly string[] = []): boolean {
  return cells.length === others.length && cells.every((cell, at) => cell === others[at]);
}

function headingsOf({ cells }: Row): string[] {
  const names = cells.map((cell) => cell.replace(/\s+/g, " "));
  return names.map((name, at) => (name && names.indexOf(name) === at ? name : `${name} (${at + 1})`.trim()));
}
