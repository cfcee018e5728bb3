import { Ajv2020, type ValidateFunction } from "ajv/dist/2020.js";
import type { JsonSchema } from "../support/shape.js";
import { hasType, isMany, type ManyField, type PreparedField, type TypedField } from "./field.js";
import type { Values } from "./form.js";
import { ExactNumber } from "./input.js";
import { bodySchemaOf, jsonTypesOf, ownSchemaOf, publishedSchemaOf, typeSchemaOf } from "./json-schema.js";
import { memberOf, spellKey } from "./names.js";
import type { Posted } from "./posted.js";
import { fail, NOT_A_FILE, NOT_IN_SCHEMA, tooMany, wrongJson } from "./refusals.js";
import { loadedEntries } from "./starting-values.js";

interface Body {
  readonly listLength: number;
  /** Whether the schema takes this value for this field, whatever is within a list or an object. */
  takes(field: PreparedField, value: unknown, isItem: boolean): boolean;
}

const SCIENTIFIC = /^(-?)(\d+)(?:\.(\d+))?e([+-]?\d{1,3})$/i;

let ajv: Ajv2020 | undefined;

export function compileSchema(schema: JsonSchema): ValidateFunction {
  ajv ??= new Ajv2020({
    ownProperties: true,
    messages: false,
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    addUsedSchema: false,
  });
  return ajv.compile(schema);
}

/** Checks JSON bodies for one form, and lays each over what the parameters said. */
export function jsonReader(
  form: PreparedField,
  listLength: number,
): (json: Readonly<Values>, posted: Posted, loaded: unknown) => void {
  // Most forms never get JSON, so nothing is compiled at start-up.
  let isValid: ValidateFunction | undefined;
  const validators = new Map<PreparedField, ValidateFunction>();
  const takes: Body["takes"] = (field, value, isItem) => {
    let validate = validators.get(field);
    if (!validate) validators.set(field, (validate = compileSchema(ownSchemaOf(field, isItem))));
    return validate(hasType(field) || value instanceof ExactNumber ? declaredIn(field, value) : value);
  };
  return (json, posted, loaded) => {
    isValid ??= compileSchema(bodySchemaOf(form));
    // ajv's `allErrors` would hold several objects for each wrong item, so a refused body is asked field by field.
    const body = { listLength, takes: isValid(declaredIn(form, json)) ? () => true : takes };
    readMembers(body, form, json, posted, loaded);
  };
}

/** What the body says about declared fields, with the plain numbers that ajv needs. The binder reads the exact ones. */
function declaredIn(field: PreparedField | undefined, value: unknown, undeclaredDepth = 0): unknown {
  if (value instanceof ExactNumber) return Number(value.text);
  if (typeof value !== "object" || value === null || undeclaredDepth > 32) return value;
  const inner = (key: string, each: unknown): unknown =>
    declaredIn(field?.item ?? field?.fields?.[key], each, field ? 0 : undeclaredDepth + 1);
  if (Array.isArray(value)) return value.map((each) => inner("", each));
  const entries = Object.entries(value).filter(([key]) => field?.kind !== "object" || field.members.has(key));
  return Object.fromEntries(entries.map(([key, each]) => [key, inner(key, each)]));
}

/** Null empties each member. */
function readMembers(body: Body, field: PreparedField, json: unknown, posted: Posted, loaded: unknown): void {
  for (const [key, member] of field.members) {
    const value = json === null ? null : memberOf(json, key);
    if (value === undefined) continue;
    if (member.kind !== "object") posted.children?.delete(key);
    readValue(body, member, value, posted.child(key, key), memberOf(loaded, key), false);
  }
}

function readValue(
  body: Body,
  field: PreparedField,
  value: unknown,
  posted: Posted,
  loaded: unknown,
  isItem: boolean,
): void {
  const isRefused = !body.takes(field, value, isItem);
  posted.fromJson = posted.exact = true;
  if (field.isUpload) posted.mismatch = isRefused ? NOT_A_FILE : undefined;
  else if (hasType(field)) readTyped(field, value, posted, isRefused);
  else if (isRefused) posted.mismatch = wrongJson(field.kind === "list" ? "array" : "object");
  else if (isMany(field)) readItems(body, field, (value ?? {}) as Values, posted, loaded);
  else readMembers(body, field, value, posted, loaded);
}

function readItems(body: Body, field: ManyField, items: Values, posted: Posted, loaded: unknown): void {
  const starting = new Map(loadedEntries(field, loaded));
  const count = Array.isArray(items) ? items.length : Object.keys(items).length;
  // The binder would refuse them too, but only after each had taken a hundred times its size in memory.
  if (count > body.listLength && count > starting.size) {
    posted.mismatch = tooMany(Math.min(body.listLength, field.options.maxLength ?? Infinity));
    return;
  }
  for (const [key, item] of Object.entries(items)) {
    if (key === "__proto__") continue;
    const child = posted.child(key, field.kind === "map" ? spellKey(key) : "");
    readValue(body, field.item, item, child, starting.get(key), true);
  }
}

function readTyped(field: TypedField, value: unknown, posted: Posted, isRefused: boolean): void {
  if (value === null) return;
  const text = textOf(value);
  // To JSON, 1.0 is an integer.
  const isWhole =
    typeof value !== "string" && /\.0+$/.test(text ?? "") && jsonTypesOf(publishedSchemaOf(field)).includes("integer");
  if (text !== undefined) posted.params = [isWhole ? text.replace(/\.0+$/, "") : text];
  if (isRefused) return explainRefusal(field, value, posted);
  if (!field.needsParts) {
    if (text === undefined) posted.params = [JSON.stringify(declaredIn(undefined, value))];
  } else if (field.fieldType.schema) {
    posted.unsplit = declaredIn(undefined, value);
  } else {
    for (const key of field.members.keys()) posted.child(key, key).params = [textOf((value as Values)[key]) ?? ""];
  }
}

function explainRefusal(field: TypedField, value: unknown, posted: Posted): void {
  const types = jsonTypesOf(typeSchemaOf(field)).map((type) => (type === "integer" ? "number" : type));
  const sent = value instanceof ExactNumber ? "number" : Array.isArray(value) ? "array" : typeof value;
  if (sent === "string" && types.includes(sent) && (value as string).trim() === "") return;
  const key = field.options.encrypted ? undefined : field.fieldType.schemaError;
  if (key) posted.mismatch = fail(key).message;
  else if (!types.includes(sent)) posted.mismatch = wrongJson(types[0] ?? "string");
  else if (field.needsParts || posted.params.length === 0) posted.mismatch = NOT_IN_SCHEMA;
  else posted.breaksSchema = true;
}

function textOf(value: unknown): string | undefined {
  if (value instanceof ExactNumber) return withoutExponent(value.text);
  if (typeof value === "number") return withoutExponent(String(value));
  return typeof value === "string" || typeof value === "boolean" ? String(value) : undefined;
}

/** Writes `1.5e3` as `1500`. Any other text is returned as it is. */
function withoutExponent(text: string): string {
  const match = SCIENTIFIC.exec(text);
  if (!match) return text;
  const [, sign, whole = "", fraction = "", exponent] = match;
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, "0");
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}
