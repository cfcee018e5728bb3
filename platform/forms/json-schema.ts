import type { JsonSchema } from "../support/shape.js";
import { fixedRules, perField } from "./field-type.js";
import { hasType, isMany, type ManyField, type PreparedField, type TypedField } from "./field.js";
import { isRecord } from "./starting-values.js";

type Schema = Record<string, unknown>;

interface SchemaOptions {
  readonly event: string | null;
  readonly listLength: number;
}

const NO_NUL = "^[^\\u0000]*$";
const TEXT_OR_NUMBER = { type: ["string", "number"] };

function alternativesOf(schema: JsonSchema): JsonSchema[] {
  return Array.isArray(schema.anyOf) && Object.keys(schema).length === 1 ? schema.anyOf : [schema];
}

/** The JSON types that a schema takes, in its own order. One that names none takes text. */
export function jsonTypesOf(schema: JsonSchema): string[] {
  const alternatives = (schema.type ? undefined : (schema.anyOf ?? schema.oneOf)) as JsonSchema[] | undefined;
  if (alternatives) return alternatives.flatMap(jsonTypesOf);
  const [first] = (schema.enum ?? []) as unknown[];
  return [(schema.type as string | string[] | undefined) ?? (first === undefined ? "string" : typeof first)].flat();
}

/** What a JSON body may send for a value that is not empty, before any of the field's rules. */
export function typeSchemaOf({ options, fieldType, rules, needsParts, members }: TypedField): JsonSchema {
  if (options.encrypted) return { type: "string" };
  const schema = perField(fieldType.schema, fixedRules(rules));
  if (schema || !needsParts) return schema ?? TEXT_OR_NUMBER;
  const part = { type: [...TEXT_OR_NUMBER.type, "null"] };
  return { type: "object", properties: Object.fromEntries([...members.keys()].map((key) => [key, part])) };
}

/** The same with the limits of the type and of the field. */
export function publishedSchemaOf(field: TypedField): JsonSchema {
  const rules = fixedRules(field.rules);
  const schema = field.fieldType.publishedSchema?.(rules) ?? typeSchemaOf(field);
  if (schema !== TEXT_OR_NUMBER) return schema;
  const [minimum, maximum] = [Number(rules.min), Number(rules.max)];
  const range = { ...(Number.isFinite(minimum) && { minimum }), ...(Number.isFinite(maximum) && { maximum }) };
  return { anyOf: [{ type: "number", ...range }, { type: "string" }] };
}

/**
 * An event's schema without its rules, which is the part that ajv enforces. The rules are left to the binder, so that
 * they see what `load` gave and have the same errors as in a form.
 */
export function bodySchemaOf(field: PreparedField, isItem = false): JsonSchema {
  const own = ownSchemaOf(field, isItem);
  if (hasType(field)) return own;
  if (isMany(field))
    return { ...own, [field.kind === "list" ? "items" : "additionalProperties"]: bodySchemaOf(field.item, true) };
  return { ...own, properties: Object.fromEntries([...field.members].map(([key, each]) => [key, bodySchemaOf(each)])) };
}

/** The part of that schema that is about one field, and not the fields within it. */
export function ownSchemaOf(field: PreparedField, isItem: boolean): JsonSchema {
  if (field.isUpload) return isItem ? { not: {} } : { type: "null" };
  if (hasType(field)) return { anyOf: [{ type: "null" }, typeSchemaOf(field)] };
  const type = field.kind === "list" ? "array" : "object";
  return { type: isItem ? type : [type, "null"] };
}

/** Says what the binder accepts, as far as JSON Schema can. Undeclared properties are allowed, as they are ignored. */
export function jsonSchemaOf(form: PreparedField, options: SchemaOptions): Schema {
  return { $schema: "https://json-schema.org/draft/2020-12/schema", ...objectSchema(form, options) };
}

function objectSchema({ members }: PreparedField, options: SchemaOptions): Schema {
  const entries = [...members];
  const properties = Object.fromEntries(entries.map(([key, field]) => [key, memberSchema(field, options)]));
  const required = entries.filter(([, field]) => !mayBeAbsent(field, options.event)).map(([key]) => key);
  return { type: "object", properties, ...(required.length > 0 && { required }) };
}

function memberSchema(field: PreparedField, options: SchemaOptions): Schema {
  const choices = filledSchemas(field, options);
  if (mayBeEmpty(field, options.event)) choices.push(emptySchema(field));
  const hasRequired =
    isOptionalObject(field) && [...field.members.values()].some((each) => !mayBeEmpty(each, options.event));
  if (hasRequired) choices.push(blankSchema(field));
  const hasDefault = field.default !== undefined && !field.options.encrypted;
  return { ...anyOf(choices), ...(hasDefault && { default: jsonOf(field.default) }) };
}

function filledSchemas(field: PreparedField, options: SchemaOptions): Schema[] {
  if (field.isUpload) return [];
  if (!hasType(field)) return [isMany(field) ? manySchema(field, options) : objectSchema(field, options)];
  if (field.options.encrypted) return [{ type: "string", pattern: "\\S" }];
  return alternativesOf(publishedSchemaOf(field)).map((each) =>
    each.type === "string" ? textSchema(field, each) : each,
  );
}

function manySchema(field: ManyField, options: SchemaOptions): Schema {
  const { minLength = 0, maxLength = Infinity } = field.options;
  const isRequired = field.isRequired(options.event);
  const items = anyOf(filledSchemas(field.item, options));
  const [type, min, max] =
    field.kind === "list" ? ["array", "minItems", "maxItems"] : ["object", "minProperties", "maxProperties"];
  return {
    type,
    ...(field.kind === "list" ? { items } : { additionalProperties: items, propertyNames: { pattern: NO_NUL } }),
    ...(isRequired && { [min]: Math.max(1, minLength) }),
    ...(!isRequired && minLength > 1 && { anyOf: [{ [max]: 0 }, { [min]: minLength }] }),
    [max]: Math.min(maxLength, options.listLength),
  };
}

/** Adds the rules that any text may have to a type's schema. */
function textSchema(
  field: PreparedField,
  { type, enum: values, format, pattern, allOf = [], ...rest }: JsonSchema,
): Schema {
  const { minLength = 0, maxLength } = field.options;
  const ofType = pattern ? [pattern] : values ? [] : filledPatterns(field);
  const [first, ...others] = [...ofType, ...maskPatterns(field)];
  const more = [...others.map((each) => ({ pattern: each })), ...(allOf as Schema[])];
  return {
    type,
    ...(values !== undefined && { enum: values }),
    ...(format !== undefined && { format }),
    ...(minLength > 0 && { minLength }),
    ...(maxLength !== undefined && { maxLength }),
    ...(first !== undefined && { pattern: first }),
    ...(more.length > 0 && { allOf: more }),
    ...rest,
  };
}

/** Says that the text is not empty, and is still long enough once it has been trimmed. */
function filledPatterns({ options: { minLength = 0 }, trim }: PreparedField): string[] {
  if (!trim) return ["^[^\\u0000]+$"];
  return [NO_NUL, minLength > 1 ? `\\S[\\s\\S]{${minLength - 2},}\\S` : "\\S"];
}

/** A schema's pattern is read in Unicode mode and has no flags, so some masks cannot be said. */
function maskPatterns({ mask }: PreparedField): string[] {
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

function emptySchema(field: PreparedField): Schema {
  const takesText = hasType(field) && !field.isUpload && jsonTypesOf(typeSchemaOf(field)).includes("string");
  if (!takesText) return { type: "null" };
  return { type: ["string", "null"], ...(field.trim ? { pattern: "^\\s*$" } : { maxLength: 0 }) };
}

function anyOf(choices: Schema[]): Schema {
  if (choices.length === 0) return { not: {} };
  return choices.length === 1 ? (choices[0] as Schema) : { anyOf: choices };
}

const isOptionalObject = ({ kind, options }: PreparedField): boolean => kind === "object" && options.required === false;

/** An object with nothing in any member. */
function blankSchema({ members }: PreparedField): Schema {
  const properties = [...members].map(([key, member]) => {
    const blank = member.kind === "object" ? [blankSchema(member)] : [];
    if (isMany(member))
      blank.push(member.kind === "list" ? { type: "array", maxItems: 0 } : { type: "object", maxProperties: 0 });
    return [key, anyOf([emptySchema(member), ...blank])];
  });
  return { type: "object", properties: Object.fromEntries(properties) };
}

function mayBeEmpty(field: PreparedField, event: string | null): boolean {
  if (field.when || isOptionalObject(field)) return true;
  if (field.isRequired(event)) return false;
  return [...field.members.values()].every((member) => mayBeEmpty(member, event));
}

function mayBeAbsent(field: PreparedField, event: string | null): boolean {
  if (field.when || isOptionalObject(field)) return true;
  if (field.isRequired(event))
    return Array.isArray(field.default) ? field.default.length > 0 : field.default !== undefined;
  return [...field.members.values()].every((member) => mayBeAbsent(member, event));
}

function jsonOf(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(jsonOf);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, jsonOf(each)])) : value;
}
