// Standard Schema (standardschema.dev), which Zod, Valibot, ArkType and others implement.
import type { Awaitable } from "../support/awaitable.js";
import { toMessage } from "../support/message.js";
import { ConversionFailure, type Converter } from "./converter.js";
import type { Errors } from "./errors.js";
import type { PreparedField, PreparedFields } from "./field.js";
import type { Values } from "./form.js";
import { spellKey } from "./names.js";
import { isRecord } from "./starting-values.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Validated<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Awaitable<Validated<Output>>;
  };
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | null | undefined)?.["~standard"]?.validate === "function";
}

const NUMERAL = /^-?\d+(\.\d+)?$/;

/** A schema as the type of one box. It is given the text or, if it takes no text, the number or boolean that this spells. */
export function converterOf<T>(schema: StandardSchema<T>): Converter<T> {
  const { validate } = schema["~standard"];
  return {
    name: "standardSchema",
    async convert(text) {
      let result = await validate(text);
      const spelled = result.issues && spelledBy(text);
      if (result.issues && spelled !== undefined) {
        const other = await validate(spelled);
        if (!other.issues || (isWrongType(result.issues) && !isWrongType(other.issues))) result = other;
      }
      if (!result.issues) return result.value;
      return result.issues.map(({ message }) => new ConversionFailure(toMessage(message))) as never;
    },
  };
}

function spelledBy(text: string): number | boolean | undefined {
  if (text === "true" || text === "false") return text === "true";
  // A numeral that a number would change, such as 007 or one of twenty digits, stays text.
  const plain = text.includes(".") ? text.replace(/\.?0+$/, "") : text;
  return NUMERAL.test(text) && String(Number(text)) === plain ? Number(text) : undefined;
}

/** The standard has no code for this, so these are the marks of Zod, ArkType and Valibot. */
function isWrongType([issue]: readonly Issue[]): boolean {
  const { code, kind } = (issue ?? {}) as { code?: unknown; kind?: unknown };
  return code === "invalid_type" || code === "domain" || kind === "schema";
}

/**
 * A schema as a check of the whole form. An empty answer is null, which many schemas write as `optional`, so one that
 * is refused as null is tried again as absent.
 */
export function schemaCheck(
  schema: StandardSchema,
  fields: PreparedFields,
): (context: { form: Values; errors: Errors }) => Promise<void> {
  return ({ form, errors }) => checkWithSchema(schema, fields, form, errors);
}

async function checkWithSchema(
  schema: StandardSchema,
  fields: PreparedFields,
  form: Values,
  errors: Errors,
): Promise<void> {
  const { validate } = schema["~standard"];
  let { issues = [] } = await validate(form);
  const nulls = issues
    .map(pathOf)
    .filter((path) => path.reduce<unknown>((value, key) => (value as Values)?.[key], form) === null);
  if (nulls.length > 0) ({ issues = [] } = await validate(nulls.reduce<unknown>(without, form)));
  // A field that has failed does not hold what was typed.
  const failed = new Set(errors.all.map(({ field }) => field));
  for (const issue of issues) {
    const name = nameOf(fields, pathOf(issue));
    if (!name) errors.addGlobal(issue.message);
    else if (!failed.has(name)) errors.add(name, issue.message);
  }
}

const pathOf = ({ path = [] }: Issue): string[] =>
  path.map((step) => String(typeof step === "object" ? step.key : step));

/** A copy that has undefined at the end of the path. */
function without(value: unknown, [key, ...rest]: readonly string[]): unknown {
  if (key === undefined) return undefined;
  if (Array.isArray(value)) return value.with(Number(key), without(value[Number(key)], rest));
  return isRecord(value) ? { ...value, [key]: without(value[key], rest) } : value;
}

/** The name of the innermost input, or group of inputs, that the path leads to. */
function nameOf(fields: PreparedFields, [first = "", ...rest]: readonly string[]): string | undefined {
  if (!Object.hasOwn(fields, first)) return undefined;
  let field = fields[first] as PreparedField;
  let name = first;
  for (const key of rest) {
    // The items of a list of choices or files share its one input, and a value may be in one box despite its parts.
    const inner = field.item ? (field.widget === "rows" ? field.item : undefined) : field.members.get(key);
    if (!inner || (inner.whole && !field.needsParts)) break;
    name += field.item ? spellKey(key) : `.${key}`;
    field = inner;
  }
  return name;
}
