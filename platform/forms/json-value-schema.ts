import { jsonShapeOf } from "./json-input.js";
import { atLeastPattern, atMostPattern } from "./numeral-range.js";
import type { ValuePlan } from "./plan.js";

export type Schema = Record<string, unknown>;

type Range = readonly [min: unknown, max: unknown];

/** What the converters of these types accept at most. */
const RANGES = new Map<string, readonly [number, number] | readonly [bigint, bigint]>([
  ["byte", [-128, 127]],
  ["short", [-32768, 32767]],
  ["integer", [-(2 ** 31), 2 ** 31 - 1]],
  ["long", [-(2n ** 63n), 2n ** 63n - 1n]],
]);

const FORMATS = new Map([
  ["date", "date"],
  ["datetime", "date-time"],
]);

// `format: "email"` would refuse addresses in other scripts, which the converter takes.
const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LABEL = "(?!-)[\\p{L}\\p{M}\\p{N}-]{1,63}(?<!-)";
const EMAIL = `(?=\\S{1,254}\\s*$)${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})*`;

export const NO_NUL = "^[^\\u0000]*$";

/** The schemas of a value that is not empty: one for each JSON type that its field takes. */
export function valueSchemas(plan: ValuePlan): Schema[] {
  const { native, strings } = jsonShapeOf(plan);
  if (plan.field.options.encrypted) return [{ type: "string", pattern: "\\S" }];
  const schemas = native ? [{ type: native, ...numberRange(plan) }] : [];
  return strings ? [...schemas, stringSchema(plan, strings)] : schemas;
}

function rangeOf({ field, min, max }: ValuePlan): Range {
  const [least, most] = RANGES.get(field.type) ?? [];
  if (least === undefined || most === undefined) return [min, max];
  return [(min as number) > least ? min : least, (max as number) < most ? max : most];
}

function numberRange(plan: ValuePlan): Schema {
  const [min, max] = rangeOf(plan).map(Number);
  return { ...(Number.isFinite(min) && { minimum: min }), ...(Number.isFinite(max) && { maximum: max }) };
}

function stringSchema(plan: ValuePlan, strings: true | RegExp): Schema {
  const { type, options, values } = plan.field;
  const { minLength = 0, maxLength } = options;
  const format = FORMATS.get(type);
  const patterns = [
    ...(strings === true ? textPatterns(plan) : [strings.source]),
    ...maskPatterns(plan),
    ...numeralPatterns(plan),
  ];
  return {
    type: "string",
    ...(values && { enum: [...values] }),
    ...(format && { format }),
    ...(minLength > 0 && { minLength }),
    ...(maxLength !== undefined && { maxLength }),
    ...(patterns.length > 0 && { pattern: patterns[0] }),
    ...(patterns.length > 1 && { allOf: patterns.slice(1).map((pattern) => ({ pattern })) }),
    ...timeRange(plan),
  };
}

/** Says that the text is not empty, and is still long enough once it has been trimmed. */
function textPatterns({ field, trim }: ValuePlan): string[] {
  const { minLength = 0 } = field.options;
  if (field.values) return [];
  if (!trim) return [field.type === "email" ? `^${EMAIL}$` : "^[^\\u0000]+$"];
  const filled = minLength > 1 ? `\\S[\\s\\S]{${minLength - 2},}\\S` : "\\S";
  return [field.type === "email" ? `^\\s*${EMAIL}\\s*$` : NO_NUL, filled];
}

/** A schema's pattern is read in Unicode mode and has no flags, so some masks cannot be said. */
function maskPatterns({ mask }: ValuePlan): string[] {
  if (!mask || /[is]/.test(mask.flags)) return [];
  const source = mask.source.replace(/\\([^])/g, (escape, character: string) =>
    /[-\s!"#%&',:;<=>@_`~]/.test(character) ? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}` : escape,
  );
  try {
    return [new RegExp(source, "u").source];
  } catch {
    return [];
  }
}

function numeralPatterns(plan: ValuePlan): string[] {
  if (jsonShapeOf(plan).kind !== "Numeral") return [];
  const [min, max] = rangeOf(plan);
  return [
    ...(min === undefined ? [] : [atLeastPattern(String(min))]),
    ...(max === undefined ? [] : [atMostPattern(String(max))]),
  ];
}

/** These two keywords are ajv-formats'. Other validators pass over them. */
function timeRange({ field, min, max }: ValuePlan): Schema {
  if (field.type !== "date" && field.type !== "datetime") return {};
  const textOf = (limit: unknown): unknown => (limit instanceof Date ? limit.toISOString() : limit);
  return {
    ...(min !== undefined && { formatMinimum: textOf(min) }),
    ...(max !== undefined && { formatMaximum: textOf(max) }),
  };
}
