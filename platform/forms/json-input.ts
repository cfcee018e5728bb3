import { Ajv2020, type ValidateFunction } from "ajv/dist/2020.js";
import { hasType, type PreparedField, type TypedField } from "./field.js";
import type { Values } from "./form.js";
import { ExactNumber } from "./input.js";
import { bodySchemaOf, jsonTypesOf, publishedSchemaOf, typeSchemaOf } from "./json-schema.js";
import { spellKey } from "./names.js";
import type { Posted } from "./posted.js";
import { fail, NOT_A_FILE, NOT_IN_SCHEMA, wrongJson } from "./refusals.js";

/** The JSON Pointers of the values that the schema refused. */
type Refused = ReadonlySet<string>;

const SCIENTIFIC = /^(-?)(\d+)(?:\.(\d+))?e([+-]?\d{1,3})$/i;

let ajv: Ajv2020 | undefined;

/** Checks JSON bodies for one form, and lays each over what the parameters said. */
export function jsonReader(form: PreparedField): (json: Readonly<Values>, posted: Posted) => void {
  let validate: ValidateFunction | undefined;
  return (json, posted) => {
    // Most forms never get JSON, so none is compiled at start-up.
    ajv ??= new Ajv2020({
      allErrors: true,
      ownProperties: true,
      messages: false,
      strict: false,
      meta: false,
      validateSchema: false,
      validateFormats: false,
      addUsedSchema: false,
    });
    validate ??= ajv.compile(bodySchemaOf(form));
    validate(declaredIn(form, json));
    const refused = new Set(validate.errors?.map(({ instancePath }) => instancePath));
    validate.errors = null;
    readMembers(form, json, posted, "", refused);
  };
}

/** What the body says about declared fields, with the plain numbers that ajv needs. The binder reads the exact ones. */
function declaredIn(field: PreparedField | undefined, value: unknown, depth = 0): unknown {
  if (value instanceof ExactNumber) return Number(value.text);
  if (typeof value !== "object" || value === null || depth > 32) return value;
  if (Array.isArray(value)) return value.map((each) => declaredIn(field?.item, each, depth + 1));
  const entries = Object.entries(value).filter(([key]) => field?.kind !== "object" || field.members.has(key));
  const inner = (key: string): PreparedField | undefined => field?.item ?? field?.fields?.[key];
  return Object.fromEntries(entries.map(([key, each]) => [key, declaredIn(inner(key), each, depth + 1)]));
}

function pointerTo(parent: string, key: string): string {
  return `${parent}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** Null empties each member. */
function readMembers(
  field: PreparedField,
  json: Readonly<Values> | null,
  posted: Posted,
  at: string,
  refused: Refused,
): void {
  for (const [key, member] of field.members) {
    const value = json === null ? null : Object.hasOwn(json, key) ? json[key] : undefined;
    if (value === undefined) continue;
    if (member.kind !== "object") posted.children?.delete(key);
    readValue(member, value, posted.child(key, key), pointerTo(at, key), refused);
  }
}

function readValue(field: PreparedField, value: unknown, posted: Posted, at: string, refused: Refused): void {
  const { kind, item } = field;
  posted.fromJson = posted.exact = true;
  if (field.isUpload) posted.mismatch = refused.has(at) ? NOT_A_FILE : undefined;
  else if (hasType(field)) readTyped(field, value, posted, refused.has(at));
  else if (refused.has(at)) posted.mismatch = wrongJson(kind === "list" ? "array" : "object");
  else if (!item) readMembers(field, value as Values | null, posted, at, refused);
  else {
    for (const [key, each] of Object.entries(value ?? {})) {
      if (key === "__proto__") continue;
      readValue(item, each, posted.child(key, kind === "map" ? spellKey(key) : ""), pointerTo(at, key), refused);
    }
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
