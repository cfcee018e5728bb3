import type { Field, Fields } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { INPUT_TYPES, KINDS } from "../../views/tags/field-look.js";
import type { Asking } from "../answer-types.js";
import { type KeyPath, mistake, type Source } from "./source.js";

export const BUTTONS = ["next", "back", "cancel", "save", "add", "remove", "finish"] as const;

const TYPES_BY_KEY = { values: ["enum"], item: ["list", "map"], fields: ["object"] };
const INPUTS_TAKEN_FOR_TYPES = new Map([
  ["textarea", 'Did you mean "text"?'],
  ["checkbox", 'Did you mean "boolean"?'],
  ["tel", "Write type: string, as: tel."],
  ["radio", "Write type: enum, with its values."],
  ["select", "Write type: enum, with its values and as: select."],
]);
const MISTAKEN_KEYS = {
  options: 'Did you mean "values"?',
  choices: 'Did you mean "values"?',
  items: 'Did you mean "item"?',
  of: 'Did you mean "item"?',
  multiple: "Make it a list, as in { type: list, item: { type: file } } or item: { type: enum, values: [a, b] }.",
};

export interface ReadField extends Asking {
  readonly name: string;
  readonly field: Field;
}

/** One of a step's fields, whether it is written as in YAML or made by `field`. */
export function readField(source: Source, path: KeyPath, written: Values): ReadField {
  const name = path.at(-1) as string;
  if (name.startsWith("_") || BUTTONS.some((button) => button === name)) {
    throw mistake(source, path, `The field "${name}" has a name that the wizard's own forms use.`, "Rename it.");
  }
  const { when: outerWhen, as: outerAs, ...declared } = written;
  const { options, ...field } = toField(source, path, declared);
  const { when = outerWhen, as = outerAs, ...rules } = options as Values;
  if (when !== undefined && typeof when !== "string" && typeof when !== "function") {
    throw mistake(
      source,
      [...path, "when"],
      `The field "${name}" has a wrong "when".`,
      "Give a condition, such as guests > 50.",
    );
  }
  const kinds = [...KINDS, ...INPUT_TYPES];
  if (as !== undefined && !kinds.includes(as as string)) {
    const fix = didYouMean(String(as), kinds) ?? `Use one of ${kinds.join(", ")}.`;
    throw mistake(source, [...path, "as"], `The field "${name}" cannot be drawn as "${as}".`, fix);
  }
  return { name, field: { ...field, options: rules }, when, as } as ReadField;
}

function toField(source: Source, path: KeyPath, written: unknown): Field {
  // The form reports what is no declaration at all.
  if (!isRecord(written) || isRecord(written.options)) return written as Field;
  const { type, values, item, fields, ...options } = written;
  checkKeys(source, path, written);
  const members =
    isRecord(fields) &&
    Object.entries(fields).map(([key, each]) => [key, toField(source, [...path, "fields", key], each)]);
  return {
    type,
    options,
    values: Array.isArray(values) ? values.map((value) => (typeof value === "object" ? value : String(value))) : values,
    item:
      item === undefined
        ? undefined
        : toField(source, [...path, "item"], typeof item === "string" ? { type: item } : item),
    fields: members ? Object.fromEntries(members) : fields,
  } as unknown as Field;
}

/** The options are for the form to check. These are the keys that say what kind of field it is. */
function checkKeys(source: Source, path: KeyPath, written: Values): void {
  const subject = `The field "${path.at(-1)}"`;
  const { type } = written;
  for (const [key, meant] of Object.entries(MISTAKEN_KEYS)) {
    if (key in written) throw mistake(source, [...path, key], `${subject} has the unknown option "${key}".`, meant);
  }
  if (type === undefined) throw mistake(source, path, `${subject} has no type.`, "Add one, such as type: string.");
  for (const [key, types] of Object.entries(TYPES_BY_KEY)) {
    if (written[key] === undefined || types.includes(type as string)) continue;
    const fix = didYouMean(String(type), types) ?? `Only the type ${types.join(" or ")} takes it.`;
    throw mistake(source, [...path, key], `${subject} is of type ${type}, which has no "${key}".`, fix);
  }
  if (
    type === "enum" &&
    (isRecord(written.values) || (Array.isArray(written.values) && written.values.some(isRecord)))
  ) {
    const fix = "Write values: [a, b], and their texts as labels: { a: First, b: Second }.";
    throw mistake(source, [...path, "values"], `${subject} needs a plain list of values.`, fix);
  }
  if ((type === "list" || type === "map") && written.item === undefined) {
    throw mistake(source, path, `${subject} has no item.`, "Add one, such as item: { type: string }.");
  }
}

/** The keys that lead from a step's `fields` to the field of this bare name. */
export function keysOf(fields: Fields, bareName: string): string[] {
  const [first = "", ...rest] = bareName.split(".");
  const keys = [first];
  let field = fields[first];
  for (const key of rest) {
    for (; field?.item; field = field.item) keys.push("item");
    keys.push("fields", key);
    field = field?.fields?.[key];
  }
  return keys;
}

/** The form knows which field is at fault, and its words tell which of the field's lines. */
export function atOption(source: Source, path: KeyPath, error: AwningError): AwningError {
  const [, unread = ""] = /has the type "([^"]+)", which no converter/.exec(error.what) ?? [];
  const fix = INPUTS_TAKEN_FOR_TYPES.get(unread) ?? error.fix;
  const [, quoted, plain] =
    /(?:option|wrong|has) "([^"]+)"|has (?:an?|the) (type|mask|expression)\b/.exec(error.what) ?? [];
  return mistake(source, [...path, quoted ?? plain ?? ""], error.what, fix, error.code);
}

/** The names of the checkboxes and multi-selects among these fields. */
export function boxesOf(fields: Fields, prefix = ""): string[] {
  return Object.entries(fields).flatMap(([key, { type, item, fields: members }]) => {
    if (members) return boxesOf(members, `${prefix}${key}.`);
    return type === "boolean" || (type === "list" && item?.type === "enum") ? [prefix + key] : [];
  });
}
