import { AwningError, type Place, type ProblemCode } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import type { Field, FieldOptions } from "./field.js";
import { literalFor } from "./literals.js";
import { isRecord } from "./starting-values.js";

/** Makes the error for a mistake in one field's declaration. `what` follows the words `The field "name"`. */
export type Mistake = (what: string, fix?: string, code?: ProblemCode) => AwningError;

export function mistakeIn(name: string, placeOf: (name: string) => Place): Mistake {
  return (what, fix, code = "AWN_BAD_FIELD") =>
    new AwningError(code, `The field "${name}" ${what}`, { ...placeOf(name), fix });
}

type Option = keyof FieldOptions;
type Shape = readonly [expected: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isText);
const isPattern = (value: unknown): boolean => isText(value) || value instanceof RegExp;
const SIZE = /^\d+(\.\d+)? *([kmgt]?b)$/i;

const FLAG: Shape = ["true or false", (value) => typeof value === "boolean"];
const TEXT: Shape = ["a text", (value) => typeof value === "string"];
const TEXTS: Shape = ["a text or a list of texts", (value) => isText(value) || isTexts(value)];
const COUNT: Shape = ["a whole number, 0 or more", isCount];
const OF_FIELDS_TYPE: Shape = ["a value", () => true];

const SHAPES: Readonly<Record<Option, Shape>> = {
  required: FLAG,
  on: TEXTS,
  minLength: COUNT,
  maxLength: COUNT,
  min: OF_FIELDS_TYPE,
  max: OF_FIELDS_TYPE,
  default: OF_FIELDS_TYPE,
  mask: ["a pattern", isPattern],
  expression: ["a Liquid condition", isText],
  trim: FLAG,
  encrypted: FLAG,
  label: TEXT,
  hint: TEXT,
  autocomplete: TEXT,
  labels: ["a text for each value", (value) => isRecord(value) && Object.values(value).every(isText)],
  split: ["true, a text or a pattern", (value) => typeof value === "boolean" || isPattern(value)],
  maxSize: ['a number of bytes or a text such as "2mb"', (value) => isCount(value) || SIZE.test(String(value))],
  accept: TEXTS,
};

const ANY: readonly Option[] = ["required", "on", "expression", "label", "hint"];
const MANY: readonly Option[] = [...ANY, "minLength", "maxLength", "default"];
const VALUE: readonly Option[] = [...MANY, "mask", "trim", "encrypted", "autocomplete"];
const ORDERED = "byte short integer long bigInteger number decimal percentage date datetime".split(" ");

function optionsFor(type: string): readonly Option[] {
  if (type === "object") return ANY;
  if (type === "file") return [...ANY, "maxSize", "accept"];
  if (type === "map") return MANY;
  if (type === "list") return [...MANY, "split"];
  if (type === "enum" || type === "boolean") return [...VALUE, "labels"];
  return ORDERED.includes(type) || !literalFor(type) ? [...VALUE, "min", "max"] : VALUE;
}

const RESERVED = /^(_sourcePage|_eventName|__.*|prototype)$/;

export function checkName(name: string, mistake: Mistake): void {
  if (RESERVED.test(name) || name in Object.prototype) throw mistake("has a reserved name.", "Rename it.");
  const [, outer, inner] = /^([^.[\]]+)\.([^.[\]]+)/.exec(name) ?? [];
  if (outer) {
    throw mistake("has a dot in its name.", `Nest it: ${outer}: field.object({ ${inner}: field.string() }).`);
  }
  if (!/^[^.[\]\s"\p{Cc}]+$/u.test(name)) {
    throw mistake("has a name that no input can carry.", "Leave out dots, brackets, quotes and white space.");
  }
}

/** Checks what the compiler would, for declarations that come from JavaScript or YAML. */
export function checkDeclaration(field: Field, mistake: Mistake): void {
  if (typeof field === "function") throw mistake("is a function.", "Call it, as in field.string().");
  if (!isRecord(field) || !isText(field.type)) {
    throw mistake("has no type.", "Declare it like field.string(), or give field.of a converter or its name.");
  }
  if (!isRecord(field.options)) throw mistake("has options that are not an object.");
  for (const [option, value] of Object.entries(field.options)) {
    if (value !== undefined) checkOption(field, option, value, mistake);
  }
  const { minLength = 0, maxLength = Infinity } = field.options as FieldOptions;
  if (minLength > maxLength) throw mistake("has a minLength above its maxLength.", "Swap them.");
  if (field.type === "enum") checkEnum(field, mistake);
}

function checkOption(field: Field, option: string, value: unknown, mistake: Mistake): void {
  if (!Object.hasOwn(SHAPES, option)) {
    throw mistake(`has the unknown option "${option}".`, didYouMean(option, Object.keys(SHAPES)));
  }
  const allowed = optionsFor(field.type);
  if (!allowed.includes(option as Option)) {
    const suitsItem = field.item && optionsFor(field.item.type).includes(option as Option);
    const fix = suitsItem ? "Put it on the item." : `It takes ${allowed.join(", ")}.`;
    throw mistake(`is of type ${field.type}, which has no option "${option}".`, fix);
  }
  const [expected, fits] = SHAPES[option as Option];
  if (!fits(value)) throw mistake(`has a wrong "${option}".`, `Give ${expected}.`);
}

function checkEnum({ values = [], options }: Field, mistake: Mistake): void {
  if (!isTexts(values)) throw mistake("needs a list of values, each a text.", "Put numbers in quotes.");
  const repeated = values.find((value, index) => values.indexOf(value) !== index);
  if (repeated) throw mistake(`lists the value "${repeated}" twice.`, "Remove one.");
  const stray = Object.keys(options.labels ?? {}).find((value) => !values.includes(value));
  if (stray) throw mistake(`has a label for "${stray}", which is not one of its values.`, didYouMean(stray, values));
}
