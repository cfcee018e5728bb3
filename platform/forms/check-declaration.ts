import type { Place } from "../support/errors.js";
import { findShapeProblem, type JsonSchema } from "../support/shape.js";
import { didYouMean } from "../support/suggestion.js";
import type { FieldType, FieldTypes, TypeOptions } from "./field-type.js";
import { DeclarationError, type Field, type PreparedField } from "./field.js";
import { isRecord } from "./starting-values.js";

/** Makes the error for a mistake in one field's declaration. `what` follows the words `The field "name"`. */
export type Mistake = (option: string | undefined, what: string, fix?: string, unknownType?: string) => Error;

export function mistakeIn(name: string, path: readonly string[], placeOf: (name: string) => Place): Mistake {
  return (option, what, fix, unknownType) => {
    const code =
      (option === "expression" || option === "when") && fix === undefined ? "AWN_BAD_EXPRESSION" : "AWN_BAD_FIELD";
    return new DeclarationError(code, `The field "${name}" ${what}`, {
      ...placeOf(name),
      path,
      option,
      fix,
      unknownType,
    });
  };
}

type Options = Readonly<Record<string, JsonSchema>>;

const FLAG = { type: "boolean" };
const TEXT = { type: "string" };
const FILLED = { type: "string", minLength: 1 };
const COUNT = { description: "a whole number, 0 or more", type: "integer", minimum: 0 };
const POSITIVE = { description: "a whole number, 1 or more", type: "integer", minimum: 1 };

const ANY: Options = {
  required: FLAG,
  on: { description: "a text or a list of texts", anyOf: [FILLED, { type: "array", minItems: 1, items: FILLED }] },
  expression: { description: "a Liquid condition", ...FILLED },
  when: { description: "a Liquid condition", ...FILLED },
  label: TEXT,
  hint: TEXT,
  as: { description: "the name of a widget", ...FILLED },
  short: FILLED,
  errors: { description: "a text under each rule's name", type: "object", additionalProperties: FILLED },
};
const LENGTH: Options = { minLength: COUNT, maxLength: COUNT };
// The type's `literal` reads these three.
const DEFAULT: Options = { default: {} };
const RANGE: Options = { min: {}, max: {} };
const ONE_BOX: Options = {
  mask: { description: "a pattern", anyOf: [FILLED, { is: "RegExp" }] },
  trim: FLAG,
  encrypted: FLAG,
  autocomplete: TEXT,
  maxWords: POSITIVE,
  prefix: TEXT,
  suffix: TEXT,
  width: POSITIVE,
};
const HINTS: Options = { hints: { description: "a text for each value", type: "object", additionalProperties: TEXT } };
const CHOICE = { type: ["string", "number", "boolean"] };
const EXCLUSIVE: Options = {
  exclusive: { description: "a value or a list of values", anyOf: [CHOICE, { type: "array", items: CHOICE }] },
};
const SPLIT: Options = { split: { description: "true, a text or a pattern", anyOf: [FLAG, FILLED, { is: "RegExp" }] } };

const STRUCTURES = new Map<string, Options>([
  ["object", ANY],
  ["list", { ...ANY, ...LENGTH, ...DEFAULT, editable: FLAG, ...SPLIT, ...HINTS, ...EXCLUSIVE }],
  ["map", { ...ANY, ...LENGTH, ...DEFAULT }],
]);

function optionsOf(name: string, type: FieldType | undefined): Options {
  if (!type) return STRUCTURES.get(name) ?? {};
  if (type.upload) return { ...ANY, ...type.options };
  const ofValue = type.parts && !type.join ? DEFAULT : { ...LENGTH, ...DEFAULT, ...ONE_BOX };
  return { ...ANY, ...ofValue, ...(type.compare !== false && RANGE), ...(type.choices && HINTS), ...type.options };
}

const RESERVED = /^(_sourcePage|_eventName|__.*|prototype)$/;

export function checkName(name: string, mistake: Mistake): void {
  if (RESERVED.test(name) || name in Object.prototype) throw mistake(undefined, "has a reserved name.", "Rename it.");
  const [, outer, inner] = /^([^.[\]]+)\.([^.[\]]+)/.exec(name) ?? [];
  if (outer) {
    const fix = `Nest it: ${outer}: field.object({ ${inner}: field.string() }).`;
    throw mistake(undefined, "has a dot in its name.", fix);
  }
  if (!/^[^.[\]\s"\p{Cc}]+$/u.test(name)) {
    const fix = "Leave out dots, brackets, quotes and white space.";
    throw mistake(undefined, "has a name that no input can carry.", fix);
  }
}

/** The field's type, or undefined for an object, a list or a map. */
export function typeOf(field: Field, types: FieldTypes, mistake: Mistake): FieldType | undefined {
  if (typeof field === "function") throw mistake(undefined, "is a function.", "Call it, as in field.string().");
  if (!isRecord(field) || typeof field.type !== "string" || field.type === "") {
    throw mistake("type", "has no type.", "Declare it like field.string(), or give field.of a converter or its name.");
  }
  const { type: name, converter } = field;
  if (STRUCTURES.has(name)) return undefined;
  if (converter && typeof converter.convert !== "function") {
    throw mistake("type", "was given something that is not a converter.", "Make it with converter({ name, convert }).");
  }
  const type = types.find(name, converter);
  if (type) return type;
  const fix =
    didYouMean(name, [...types.names, ...STRUCTURES.keys()]) ??
    "Add a converter or a fieldType of that name to an extension folder.";
  throw mistake("type", `has the type "${name}", which no converter reads.`, fix, name);
}

/** Checks what the compiler would, for declarations that come from JavaScript or YAML. Gives the type its options. */
export function checkOptions(
  field: Field,
  type: FieldType | undefined,
  types: FieldTypes,
  mistake: Mistake,
): TypeOptions {
  if (!isRecord(field.options)) throw mistake(undefined, "has options that are not an object.");
  const allowed = optionsOf(field.type, type);
  const options: TypeOptions = Object.freeze({ ...field.options, ...(field.values && { values: field.values }) });
  for (const [option, value] of Object.entries("values" in allowed ? options : field.options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(allowed, option)) throw strayOption(field, option, Object.keys(allowed), types, mistake);
    const problem = findProblem(field, option, allowed[option] as JsonSchema, value, mistake);
    if (problem) throw problem;
  }
  checkErrorRules(options.errors, Object.keys(allowed), mistake);
  if (options.minLength > options.maxLength) {
    throw mistake("minLength", "has a minLength above its maxLength.", "Swap them.");
  }
  type?.check?.(options, (option, what, fix) => {
    throw mistake(option, what, typeof fix === "object" ? didYouMean(fix.word, fix.known) : fix);
  });
  return options;
}

/** `hints` and `exclusive` name choices: the field's own, or those of a list's item. */
export function checkChoiceOptions({ options }: Field, item: PreparedField, mistake: Mistake): void {
  const values = item.choices?.map(({ value }) => value);
  // Without declared choices, a view or a step offers them later.
  if (!values) return;
  const named = { hints: Object.keys(options.hints ?? {}), exclusive: [options.exclusive ?? []].flat().map(String) };
  for (const [option, names] of Object.entries(named)) {
    const stray = names.find((name) => !values.includes(name));
    if (stray === undefined || item.fieldType?.options?.[option]) continue;
    throw mistake(
      option,
      `has "${stray}" in its ${option}, which is not one of its values.`,
      didYouMean(stray, values),
    );
  }
}

const RULES = "required invalid min max minLength maxLength maxWords mask expression maxSize accept exclusive".split(
  " ",
);

function checkErrorRules(errors: object | undefined, options: readonly string[], mistake: Mistake): void {
  const unknown = Object.keys(errors ?? {}).find((rule) => !RULES.includes(rule) && !options.includes(rule));
  if (unknown === undefined) return;
  const fix = didYouMean(unknown, RULES) ?? `Use one of ${RULES.join(", ")}.`;
  throw mistake("errors", `has an error for "${unknown}", which is not a rule.`, fix);
}

// Each option has a schema of its own, so that start-up compiles only the few that are used, once for all types.
function findProblem(
  { type }: Field,
  option: string,
  schema: JsonSchema,
  value: unknown,
  mistake: Mistake,
): Error | undefined {
  let problem;
  try {
    problem = findShapeProblem(schema, value);
  } catch (error) {
    const what = `is of type ${type}, whose option "${option}" has a wrong JSON Schema: ${(error as Error).message}.`;
    return mistake(option, what, "Correct the field type.");
  }
  if (!problem) return undefined;
  const { kind, path, expected, fix } = problem;
  const name = [option, ...path].join(".");
  if (kind === "unknown") return mistake(option, `has the unknown option "${name}".`, fix ?? `Use ${expected}.`);
  return mistake(option, `has ${kind === "missing" ? "no" : "a wrong"} "${name}".`, fix ?? `Give ${expected}.`);
}

function strayOption(field: Field, option: string, allowed: string[], types: FieldTypes, mistake: Mistake): Error {
  const takes = (name: string): boolean => Object.hasOwn(optionsOf(name, types.find(name)), option);
  const list = `It takes ${allowed.filter((each) => each !== "values").join(", ")}.`;
  if (![...STRUCTURES.keys(), ...types.names].some(takes)) {
    return mistake(option, `has the unknown option "${option}".`, didYouMean(option, allowed) ?? list);
  }
  const fix = field.item && takes(field.item.type) ? "Put it on the item." : list;
  return mistake(option, `is of type ${field.type}, which has no option "${option}".`, fix);
}
