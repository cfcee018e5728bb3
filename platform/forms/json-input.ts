import type { Message } from "../support/message.js";
import { ExactNumber } from "./input.js";
import { literalFor } from "./literals.js";
import { spellKey } from "./names.js";
import { NUMERAL, withoutExponent } from "./numerals.js";
import type { ManyPlan, ObjectPlan, Plan, ValuePlan } from "./plan.js";
import { Posted } from "./posted.js";
import { type JsonKind, NOT_A_FILE, wrongJson } from "./refusals.js";
import { isRecord } from "./starting-values.js";

/** What JSON a type takes. The schema is written from the same table. */
interface JsonShape {
  readonly kind: JsonKind;
  /** The JSON type that it takes, besides strings. */
  readonly native?: "boolean" | "number" | "integer";
  /** Whether it takes strings, or the pattern of those that it takes. */
  readonly strings: boolean | RegExp;
}

const STRING: JsonShape = { kind: "String", strings: true };
const INTEGER: JsonShape = { kind: "Number", native: "integer", strings: false };
const NUMBER: JsonShape = { kind: "Number", native: "number", strings: false };
const BIG_INTEGER: JsonShape = { kind: "Numeral", native: "integer", strings: /^-?\d+$/ };
const OWN: JsonShape = { kind: "String", native: "number", strings: true };
const DAY = String.raw`(?!0000)\d{4}-\d\d-\d\d`;
const HOUR = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;

const SHAPES: Readonly<Record<string, JsonShape>> = {
  boolean: { kind: "Boolean", native: "boolean", strings: false },
  byte: INTEGER,
  short: INTEGER,
  integer: INTEGER,
  number: NUMBER,
  percentage: NUMBER,
  long: BIG_INTEGER,
  bigInteger: BIG_INTEGER,
  decimal: { kind: "Numeral", native: "number", strings: NUMERAL },
  date: { kind: "Date", strings: new RegExp(`^${DAY}$`) },
  datetime: { kind: "Datetime", strings: new RegExp(String.raw`^${DAY}T${HOUR}:[0-5]\d(?:\.\d+)?(?:Z|[+-]${HOUR})$`) },
};

export function jsonShapeOf({ field }: ValuePlan): JsonShape {
  if (field.options.encrypted) return STRING;
  return literalFor(field.type) ? (SHAPES[field.type] ?? STRING) : OWN;
}

/** Lays a JSON object over what the parameters said. Null empties each member. */
export function readJson(plan: ObjectPlan, json: Readonly<Record<string, unknown>> | null, posted: Posted): void {
  for (const [key, member] of plan.members) {
    const value = json === null ? null : Object.hasOwn(json, key) ? json[key] : undefined;
    if (value === undefined) continue;
    if (member.kind !== "object") posted.parts?.delete(key);
    readValue(member, value, posted.part(key, key));
  }
}

function readValue(plan: Plan, value: unknown, posted: Posted): void {
  posted.fromJson = posted.exact = true;
  if (plan.kind === "value") posted.mismatch = readText(plan, value, posted);
  else if (plan.kind === "file") posted.mismatch = value === null ? undefined : NOT_A_FILE;
  else if (value !== null && !isContainer(plan, value)) posted.mismatch = wrongContainer(plan);
  else if (plan.kind === "object") readJson(plan, value as Record<string, unknown> | null, posted);
  else if (value !== null) readItems(plan, value as object, posted);
}

function readItems({ kind, item }: ManyPlan, items: object, posted: Posted): void {
  for (const [key, value] of Object.entries(items)) {
    if (key === "__proto__") continue;
    const part = posted.part(key, kind === "map" ? spellKey(key) : "");
    readValue(item, value, part);
    if (value === null && item.kind !== "value")
      part.mismatch = item.kind === "file" ? NOT_A_FILE : wrongContainer(item);
  }
}

function isContainer(plan: Plan, value: unknown): boolean {
  return plan.kind === "list" ? Array.isArray(value) : isRecord(value) && !(value instanceof ExactNumber);
}

function wrongContainer(plan: Plan): Message {
  return wrongJson(plan.kind === "list" ? "Array" : "Object");
}

function readText(plan: ValuePlan, value: unknown, posted: Posted): Message | undefined {
  if (value === null) return undefined;
  const { kind, native, strings } = jsonShapeOf(plan);
  let fits = false;
  if (typeof value === "string") {
    posted.params = [value];
    fits = typeof strings === "boolean" ? strings : value.trim() === "" || strings.test(value);
  } else if (typeof value === "boolean") {
    posted.params = [String(value)];
    fits = native === "boolean";
  } else if (typeof value === "number" || value instanceof ExactNumber) {
    const text = withoutExponent(value instanceof ExactNumber ? value.text : String(value));
    // To JSON, 1.0 is an integer.
    posted.params = [native === "integer" ? text.replace(/\.0+$/, "") : text];
    fits = native === "integer" || native === "number";
  }
  return fits ? undefined : wrongJson(kind);
}
