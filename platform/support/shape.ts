import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { didYouMean } from "./suggestion.js";

/**
 * A JSON Schema. Its `description` says what is expected, as in "a list of texts". For what only code can declare,
 * there is one more keyword: `is: "function"` or `is: "RegExp"`.
 */
export type JsonSchema = Readonly<Record<string, unknown>>;

/** The first way in which a declaration differs from its schema. */
export interface ShapeProblem {
  readonly kind: "unknown" | "missing" | "wrong";
  /** The keys that lead to the option at fault. Empty when the whole value is wrong. */
  readonly path: readonly string[];
  /** What the option takes, such as "true or false". */
  readonly expected: string;
  /** Follows a subject such as `The action`: `has no option "veiw".` or `needs a text as its view.` */
  readonly what: string;
  /** `Did you mean "view"?` for a misspelt option or value. */
  readonly fix: string | undefined;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: "a text",
  boolean: "true or false",
  integer: "a whole number",
  number: "a number",
  array: "a list",
  object: "an object",
};

// Checking each schema against the meta-schema, or optimising its code, would cost more than it is ever run for.
const ajv = new Ajv({
  verbose: true,
  strict: false,
  strictNumbers: true,
  meta: false,
  validateSchema: false,
  validateFormats: false,
  addUsedSchema: false,
  messages: false,
  code: { optimize: false },
}).addKeyword({
  keyword: "is",
  errors: false,
  validate: (kind: string, value: unknown) => (kind === "RegExp" ? value instanceof RegExp : typeof value === kind),
});

const validators = new WeakMap<JsonSchema, ValidateFunction>();

/** Checks a declaration. A schema is compiled when it is first used, so keep it in a constant. */
export function findShapeProblem(schema: JsonSchema, value: unknown): ShapeProblem | undefined {
  let validate = validators.get(schema);
  if (!validate) validators.set(schema, (validate = ajv.compile(schema)));
  // The errors of an `anyOf`'s branches come before its own, which has the description.
  return validate(value) ? undefined : explain(validate.errors?.at(-1) as ErrorObject, schema);
}

function explain({ instancePath, params, parentSchema = {}, data }: ErrorObject, root: JsonSchema): ShapeProblem {
  const keys = instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const properties = (parentSchema.properties ?? {}) as Record<string, JsonSchema>;
  const { additionalProperty: unknown, missingProperty: missing } = params as Record<string, string | undefined>;
  if (unknown !== undefined) {
    const [path, known] = [[...keys, unknown], Object.keys(properties)];
    const what = `has no option "${path.join(".")}".`;
    return { kind: "unknown", path, expected: `one of ${known.join(", ")}`, what, fix: didYouMean(unknown, known) };
  }
  const [path, schema] = missing
    ? [[...keys, missing], properties[missing] ?? {}]
    : described(root, keys, parentSchema);
  const expected = expectedBy(schema);
  const what = path.length > 0 ? `needs ${expected} as its ${path.join(".")}.` : `must be ${expected}.`;
  const allowed = typeof data === "string" ? (parentSchema.enum as unknown[] | undefined) : undefined;
  const fix = allowed && didYouMean(data as string, allowed.map(String));
  return { kind: missing ? "missing" : "wrong", path, expected, what, fix };
}

/** A wrong item with no description of its own is reported as its list or map, where that has one. */
function described(root: JsonSchema, keys: string[], failed: JsonSchema): [path: string[], schema: JsonSchema] {
  let found: [string[], JsonSchema] = [keys, failed];
  if (failed.description) return found;
  let schema: JsonSchema | undefined = root;
  for (const [index, key] of keys.entries()) {
    const member: JsonSchema | undefined = (schema?.properties as Record<string, JsonSchema> | undefined)?.[key];
    if (member) found = [keys, failed];
    else if (schema?.description) found = [keys.slice(0, index), schema];
    schema = member ?? ((schema?.items ?? schema?.additionalProperties) as JsonSchema | undefined);
  }
  return found;
}

function expectedBy(schema: JsonSchema): string {
  const { description, enum: allowed, is, type, anyOf, pattern, minimum, maximum } = schema;
  if (typeof description === "string") return description;
  if (Array.isArray(allowed)) return `one of ${allowed.join(", ")}`;
  if (Array.isArray(anyOf)) return anyOf.map(expectedBy).join(" or ");
  if (is) return `a ${is}`;
  const kinds = [type ?? []].flat().map((each) => TYPE_WORDS[each as string] ?? String(each));
  const limits = [
    pattern !== undefined && `that matches ${pattern}`,
    minimum !== undefined && `from ${minimum}`,
    maximum !== undefined && `up to ${maximum}`,
  ];
  return [kinds.join(" or ") || "a valid value", ...limits.filter(Boolean)].join(" ");
}
