import type { PreparedAction, PreparedEvent } from "../../actions/index.js";

type FormField = PreparedAction["form"]["fields"][string];

/** A JSON Schema, with the keywords that are read here. */
export interface Schema {
  readonly [keyword: string]: unknown;
  readonly type?: string | readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly additionalProperties?: Schema;
  readonly anyOf?: readonly Schema[];
}

/** A field as a URL or an HTML form names it, such as `person.age` or `rows[0].name`. */
export interface Input {
  readonly name: string;
  readonly field: FormField;
  readonly schema: Schema;
  readonly isRequired: boolean;
  readonly isFile: boolean;
}

const FILE: Schema = { type: "string", format: "binary", contentMediaType: "application/octet-stream" };

/** The schema of an event's JSON body. */
export function jsonBodyOf(action: PreparedAction, event: PreparedEvent | null): Schema {
  if (event?.bind === false) return { type: "object", properties: {} };
  const schema = { ...action.form.jsonSchema(event?.name ?? null), $schema: undefined };
  return event?.validate ? schema : withoutRequired(schema);
}

function withoutRequired(schema: Schema): Schema {
  const isList = (key: string, value: unknown) => key === "required" && Array.isArray(value);
  return JSON.parse(
    JSON.stringify(schema, (key, value: unknown) => (isList(key, value) ? undefined : value)),
  ) as Schema;
}

/** Takes out a member that the path gives, such as `bug.id`. */
export function withoutMember(schema: Schema, [key = "", ...rest]: readonly string[]): Schema {
  if (schema.anyOf && !schema.type)
    return { ...schema, anyOf: schema.anyOf.map((each) => withoutMember(each, [key, ...rest])) };
  const { [key]: member, ...others } = schema.properties ?? {};
  if (!member) return schema;
  const inner = rest.length > 0 ? withoutMember(member, rest) : undefined;
  const isStillRequired = (filled(inner ?? {}).required?.length ?? 0) > 0;
  const required = schema.required?.filter((name) => name !== key || isStillRequired);
  return { ...schema, properties: inner ? { ...others, [key]: inner } : others, required };
}

export function inputsOf(action: PreparedAction, event: PreparedEvent | null): Input[] {
  return membersOf(action.form.fields, jsonBodyOf(action, event), "", true);
}

/** Whether the action's URL pattern gives this input a value when the path leaves it out. */
export function hasFallback({ pattern }: PreparedAction, name: string): boolean {
  return pattern.slots.some((slot) => slot.name === name && slot.fallback);
}

function membersOf(
  fields: Readonly<Record<string, FormField>>,
  schema: Schema,
  prefix: string,
  isRequired: boolean,
): Input[] {
  const { properties = {}, required = [] } = filled(schema);
  return Object.entries(fields).flatMap(([key, field]) => {
    const member = properties[key];
    return member ? inputsIn(field, member, prefix + key, isRequired && required.includes(key)) : [];
  });
}

function inputsIn(field: FormField, schema: Schema, name: string, isRequired: boolean): Input[] {
  const { kind, fields, item } = field;
  if (fields) return membersOf(fields, schema, `${name}.`, isRequired);
  if (field.needsParts) return (field.parts ?? []).map((part) => partInput(part, name, isRequired));
  const { items = {}, additionalProperties = {} } = filled(schema);
  if (item && kind === "map") return inputsIn(item, additionalProperties, `${name}[key]`, false);
  if (item?.fields || item?.item || item?.needsParts) return inputsIn(item, items, `${name}[0]`, false);
  if (field.isUpload) return [{ name, field, isRequired, isFile: true, schema: FILE }];
  if (item?.isUpload) return [{ name, field, isRequired, isFile: true, schema: { type: "array", items: FILE } }];
  return [{ name, field, isRequired, isFile: false, schema: filled(schema) }];
}

function partInput(part: FormField, whole: string, isRequired: boolean): Input {
  const schema = { type: "string", ...(part.choices && { enum: part.choices.map(({ value }) => value) }) };
  const name = `${whole}.${part.key}`;
  return { name, field: part, isRequired: isRequired && Boolean(part.options.required), isFile: false, schema };
}

/** A member's schema without the other ways to write it, such as null for an empty one. */
function filled({ anyOf, ...rest }: Schema): Schema {
  return anyOf && !rest.type ? { ...anyOf[0], ...rest } : { ...rest, ...(anyOf && { anyOf }) };
}
