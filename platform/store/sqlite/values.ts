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

function plainOf(value: unknown): unknown {
  if (typeof value === "bigint") return narrowed(value);
  return typeof value === "object" && value instanceof ArrayBuffer ? Buffer.from(value) : value;
}

function booleanOf(value: unknown): unknown {
  return typeof value === "bigint" || Number.isInteger(value) ? Number(value) !== 0 : plainOf(value);
}

export type RowMaker = (values: readonly unknown[]) => Row;

/** An object literal is several times faster than a loop over the names, which enter the code only as JSON. */
export function rowMakerOf(columns: readonly Column[]): RowMaker {
  const members = columns.map(({ name, isBoolean }, index) => {
    return `[${JSON.stringify(name)}]: ${isBoolean ? "booleanOf" : "plainOf"}(values[${index}])`;
  });
  return new Function("plainOf", "booleanOf", `return (values) => ({ ${members.join(", ")} });`)(plainOf, booleanOf);
}

/** Whether a number in this row may be an integer that lost digits on its way out of SQLite. */
export function mayBeRounded(values: readonly unknown[]): boolean {
  return values.some((value) => typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER);
}
