import type { Row } from "../engine.js";
import { narrowed } from "../statement.js";

export interface Column {
  readonly name: string;
  readonly isBoolean: boolean;
}

/** libsql ends the process on a value that it does not know, so only those that it does know get through. */
export function bindable(value: unknown, index: number): unknown {
  if (value === null || typeof value === "string" || value instanceof Uint8Array) return value;
  if (typeof value === "boolean") return BigInt(value);
  // libsql binds every number as a real, and a text column would keep 1 as "1.0".
  if (typeof value === "number" && !Number.isNaN(value)) return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return value;
  throw new TypeError(`Parameter ${index + 1} of the query is ${describe(value)}, which SQLite cannot store.`);
}

function describe(value: unknown): string {
  if (typeof value === "number") return "NaN";
  if (typeof value === "bigint") return "an integer of more than 64 bits";
  if (typeof value !== "object") return `a ${typeof value}`;
  return `${Array.isArray(value) ? "an array" : "an object"} (use JSON.stringify)`;
}

export function rowOf(columns: readonly Column[], values: readonly unknown[]): Row {
  const row: Row = {};
  for (let index = 0; index < columns.length; index++) {
    const { name, isBoolean } = columns[index]!;
    const value = values[index];
    if (typeof value === "bigint") row[name] = isBoolean ? value !== 0n : narrowed(value);
    else row[name] = value instanceof ArrayBuffer ? Buffer.from(value) : value;
  }
  return row;
}
