// Stored submissions as JSON and CSV. The definition gives the columns, and answers that it does not know get their own.
import { join } from "node:path";
import { stringify } from "csv-stringify/sync";
import { StoredUpload } from "../../actions/controller.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import type { Store, StoredFile } from "../../store/store.js";
import { filesOfSubmission, type StoredAnswers } from "../../store/wizards/submissions.js";
import { answerFieldsOf } from "../definition/conditions.js";
import type { Wizard } from "../definition/wizard.js";

/** What an export reads of a field. */
interface ExportField extends Partial<Pick<PreparedField, "isSecret" | "columns">>, Pick<PreparedField, "kind"> {
  readonly fields?: Readonly<Record<string, ExportField>>;
  readonly item?: ExportField;
}

/** What an export reads of a wizard. */
type ExportWizard = Pick<Wizard, "steps">;

export interface ExportSelection {
  /** Undefined when its file is gone. */
  readonly wizard: ExportWizard | undefined;
  /** The submissions. It may be called twice. */
  read(store: Store): AsyncIterable<StoredAnswers>;
  /** Where to write the files. Each then has its `path` among the answers. */
  readonly folder?: string | undefined;
}

interface ExportedSubmission {
  readonly id: string;
  readonly finishedAt: string;
  readonly answers: Values;
  /** Those of the answers, at any depth, that are files. */
  readonly files: ReadonlySet<unknown>;
}

type Cell = [column: string, text: string];

/** How a file is written among a submission's answers. */
const FILE_MEMBERS = "id,name,size,type";
const NUMERAL = /^-\d+(\.\d+)?$/;
// A text that starts like a formula gets a quote before it. A negative number is harmless, and must stay a number.
const CSV_OPTIONS = {
  escape_formulas: true,
  record_delimiter: "\r\n",
  quoted_match: /[\r\n;\t]/,
  cast: { string: (value: string) => (NUMERAL.test(value) ? { value, escape_formulas: false } : value) },
};

export async function* exportJson(store: Store | undefined, selection: ExportSelection): AsyncGenerator<string> {
  let lead = "[\n";
  for await (const { id, finishedAt, answers } of readSubmissions(store, selection)) {
    yield lead + JSON.stringify({ id, finishedAt, answers });
    lead = ",\n";
  }
  yield lead === "[\n" ? "[]\n" : "\n]\n";
}

export async function* exportCsv(store: Store | undefined, selection: ExportSelection): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in a legacy code page.
  let lead = "\uFEFF";
  for await (const cells of exportRows(store, selection)) {
    yield lead + stringify([cells], CSV_OPTIONS);
    lead = "";
  }
}

/** The submissions are read twice: first for the columns that only they can tell, such as a list's third item. */
export async function* exportRows(store: Store | undefined, selection: ExportSelection): AsyncGenerator<string[]> {
  const found = new Set(declarationsOf(selection.wizard).flatMap(([name, field]) => columnsOf(name, field)));
  for await (const submission of readSubmissions(store, { ...selection, folder: undefined })) {
    for (const column of rowOf(submission).keys()) found.add(column);
  }
  const columns = inOrder([...found]);

  yield ["id", "finishedAt", ...columns.map(headingOf)];
  for await (const submission of readSubmissions(store, selection)) {
    const row = rowOf(submission);
    // One that arrived after the first reading may need a column that the header lacks. It belongs to the next export.
    if ([...row.keys()].some((column) => !found.has(column))) return;
    const { id, finishedAt } = submission;
    yield [id, finishedAt, ...columns.map((column) => row.get(column) ?? "")];
  }
}

/** Each answer's name and field. A name comes twice when several steps ask for it, or for members of it. */
function declarationsOf(wizard: ExportWizard | undefined): [string, ExportField][] {
  return (wizard?.steps ?? []).flatMap(answerFieldsOf);
}

/** One at a time, so that any number fits in memory. Without a store, the application has never run. */
async function* readSubmissions(
  store: Store | undefined,
  { wizard, read, folder }: ExportSelection,
): AsyncGenerator<ExportedSubmission> {
  if (!store) return;
  const declarations = declarationsOf(wizard);
  const roots = declarations.map(([key, field]): ExportField => ({ kind: "object", fields: { [key]: field } }));
  for await (const { id, finishedAt, answers: text } of read(store)) {
    const answers = JSON.parse(text) as Values;
    const files = new Set<Values>();
    for (const [value, isDeclared] of possibleFiles(answers, roots)) {
      // The definition may have changed or gone, so for any other answer the store says whether it is a file.
      const stored = isDeclared && folder === undefined ? undefined : await store.files.find(String(value.id));
      const isStored = stored?.owner === filesOfSubmission(id);
      if (isDeclared || isStored) files.add(value);
      if (isStored && folder !== undefined) value.path = await writeFile(store, stored, join(folder, id), files.size);
    }
    yield { id, finishedAt: new Date(finishedAt).toISOString(), answers, files };
  }
}

/** The values that a file could have left, each with whether a field declares an upload there. */
function possibleFiles(value: unknown, fields: readonly ExportField[]): [value: Values, isDeclared: boolean][] {
  if (typeof value !== "object" || value === null) return [];
  const isFlat = isRecord(value) && Object.values(value).every((member) => typeof member !== "object");
  if (isFlat && Object.keys(value).sort().join() === FILE_MEMBERS) {
    return [[value, fields.some(({ kind }) => kind === "upload")]];
  }
  return Object.entries(value).flatMap(([key, member]) => {
    const inner = fields.flatMap((field) => field.item ?? field.fields?.[key] ?? []);
    return possibleFiles(member, inner);
  });
}

async function writeFile(store: Store, file: StoredFile, folder: string, number: number): Promise<string> {
  // The sender chose the name. The number keeps two apart, and from being a device's name or a hidden file.
  const name = [...file.name.replace(/[^\p{L}\p{M}\p{N}._ -]/gu, "_")].slice(-60).join("");
  const path = join(folder, `${number}-${name}`);
  await new StoredUpload(store.files, file).save(path);
  return path;
}

/** The columns that a field has even when nobody has answered it. */
function columnsOf(name: string, field: ExportField): string[] {
  const { kind, fields, item, columns } = field;
  if (kind === "map" || isSecret(field)) return [];
  if (fields) return Object.entries(fields).flatMap(([key, member]) => columnsOf(`${name}.${key}`, member));
  if (columns) return columns.map((key) => `${name}.${key}`);
  return item?.fields || item?.item || item?.columns ? columnsOf(`${name}[0]`, item) : [name];
}

function isSecret(field: ExportField): boolean {
  return field.item ? isSecret(field.item) : field.isSecret === true;
}

/** The text of each column. No stored answer is left out, whatever the definition says today. */
function rowOf({ answers, files }: ExportedSubmission): Map<string, string> {
  const isSingle = (value: unknown): boolean => typeof value !== "object" || files.has(value);
  const textOf = (value: unknown): string => String(isRecord(value) ? (value.path ?? value.name) : value);

  function cellsOf(name: string, value: unknown): Cell[] {
    if (value === null) return [];
    if (isSingle(value)) return [[name, textOf(value)]];
    if (isRecord(value)) return Object.entries(value).flatMap(([key, member]) => cellsOf(`${name}.${key}`, member));
    const items = value as unknown[];
    if (items.length > 0 && items.every(isSingle)) return [[name, items.map(textOf).join(", ")]];
    return items.flatMap((item, index) => cellsOf(`${name}[${index}]`, item));
  }

  const row = new Map<string, string>();
  for (const [name, text] of Object.entries(answers).flatMap(([key, value]) => cellsOf(key, value))) {
    // A map's key may hold a dot, so two answers can spell the same name.
    let column = name;
    for (let copy = 2; row.has(column); copy++) column = `${name} (${copy})`;
    row.set(column, text);
  }
  return row;
}

/** The columns of one answer stand together, and those of a list go item by item, at every depth. */
function inOrder(columns: readonly string[], start = 0): string[] {
  const groups = new Map<string, string[]>();
  for (const column of columns) {
    const [word = ""] = /^[.[]?[^.[]*/.exec(column.slice(start)) ?? [];
    if (!groups.has(word)) groups.set(word, []);
    groups.get(word)?.push(column);
  }
  const indexOf = (word: string): number => Number(/^\[(\d+)\]/.exec(word)?.[1] ?? -1);
  return [...groups]
    .sort(([a], [b]) => indexOf(a) - indexOf(b))
    .flatMap(([word, group]) => (group.length > 1 && word ? inOrder(group, start + word.length) : group));
}

function headingOf(column: string): string {
  return column === "id" || column === "finishedAt" ? `answers.${column}` : column;
}
