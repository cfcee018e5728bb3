import { randomUUID } from "node:crypto";

export interface TestFile {
  readonly name: string;
  readonly type?: string;
  readonly content: string | Uint8Array;
}

/** By the name of an input. Objects and lists stand for names such as `person.age` and `rows[0].name`. */
export type InputValues = Readonly<Record<string, unknown>>;

export type FormEntry = readonly [name: string, value: string | TestFile];

export interface Encoded {
  readonly type: string;
  readonly body: string | Buffer;
}

export function isRecord(value: unknown): value is InputValues {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function isFile(value: unknown): value is TestFile {
  if (!isRecord(value) || !Object.keys(value).every((key) => ["name", "type", "content"].includes(key))) return false;
  return typeof value.name === "string" && (typeof value.content === "string" || value.content instanceof Uint8Array);
}

/** The parameters that stand for `values` when no form says what its inputs are. */
export function entriesOf(values: InputValues): FormEntry[] {
  return Object.entries(values).flatMap(([name, value]) => entriesAt(name, value));
}

function entriesAt(name: string, value: unknown): FormEntry[] {
  if (value === undefined) return [];
  if (isFile(value)) return [[name, value]];
  if (isRecord(value)) return Object.entries(value).flatMap(([key, item]) => entriesAt(`${name}.${key}`, item));
  if (!Array.isArray(value)) return [[name, String(value ?? "")]];
  const isRow = (item: unknown): boolean => Array.isArray(item) || (isRecord(item) && !isFile(item));
  return value.flatMap((item, index) => entriesAt(isRow(item) ? `${name}[${index}]` : name, item));
}

const withCrlf = (text: string): string => text.replace(/\r\n?|\n/g, "\r\n");

/** In this encoding a browser sends a file's name and not its content. */
export function urlencoded(entries: readonly FormEntry[]): Encoded {
  const pairs = new URLSearchParams();
  for (const [name, value] of entries) pairs.append(name, withCrlf(typeof value === "string" ? value : value.name));
  return { type: "application/x-www-form-urlencoded", body: pairs.toString() };
}

export function multipart(entries: readonly FormEntry[]): Encoded {
  const boundary = `----${randomUUID()}`;
  const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const pieces = entries.flatMap(([name, value]) => {
    const start = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}`;
    if (typeof value === "string") return [`${start}\r\n\r\n${withCrlf(value)}\r\n`];
    const type = value.type ?? "application/octet-stream";
    return [`${start}; filename=${quoted(value.name)}\r\nContent-Type: ${type}\r\n\r\n`, value.content, "\r\n"];
  });
  const body = Buffer.concat([...pieces, `--${boundary}--\r\n`].map((piece) => Buffer.from(piece)));
  return { type: `multipart/form-data; boundary=${boundary}`, body };
}
