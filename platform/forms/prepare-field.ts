import { AwningError, reasonOf } from "../support/errors.js";
import type { JsonSchema } from "../support/shape.js";
import { didYouMean } from "../support/suggestion.js";
import { checkChoiceOptions, checkName, checkOptions, type Mistake, mistakeIn, typeOf } from "./check-declaration.js";
import { oddChoicesOf } from "./choices.js";
import type { FieldChoice, FieldPart, FieldRules, FieldType, TypeOptions } from "./field-type.js";
import { fixedRules, isLess, perField } from "./field-type.js";
import type { Expression, Field, Fields, PreparedField, TypedField } from "./field.js";
import type { FormSetup } from "./form.js";
import { compileSchema } from "./json-input.js";
import { jsonTypesOf } from "./json-schema.js";
import { isRecord } from "./starting-values.js";

/** Where a field stands in its form. */
interface Site {
  readonly setup: FormSetup;
  readonly bareName: string;
  readonly path: readonly string[];
  readonly depth: number;
  readonly mistake: Mistake;
}

type Draft = { -readonly [K in keyof PreparedField]: PreparedField[K] } & { toJSON(): Field };

const COMMAS_AND_SPACE = /[\s,，、]+/;
const QUOTED = /"[^"]*"|'[^']*'/g;
const DOTTED_NAME = /[\p{L}_][\p{L}\p{N}_.-]*/gu;
const NO_MEMBERS: ReadonlyMap<string, PreparedField> = new Map();
const ALWAYS = (): boolean => true;
const NEVER = (): boolean => false;

/** A whole form is an object with no name. */
export function prepareRoot(fields: Fields, setup: FormSetup): PreparedField {
  const site = { setup, bareName: "", path: [], depth: 0, mistake: mistakeIn("fields", [], setup.placeOf) };
  return prepareField({ type: "object", fields, options: {} }, site);
}

/** Stands for the declaration of an input that has none. */
export function undeclaredField(name: string): PreparedField {
  return { ...draftOf({ type: "string", options: {} }, name, {}), isPortable: true };
}

function siteAt({ setup, depth }: Site, bareName: string, path: readonly string[]): Site {
  return { setup, bareName, path, depth: depth + 1, mistake: mistakeIn(bareName, path, setup.placeOf) };
}

function prepareField(declared: Field, site: Site): PreparedField {
  const { setup, mistake } = site;
  if (site.depth > setup.limits.depth) {
    throw mistake(undefined, `lies more than ${setup.limits.depth} levels deep.`, "Raise limits.depth, or nest less.");
  }
  const type = typeOf(declared, setup.types, mistake);
  const options = checkOptions(declared, type, setup.types, mistake);
  const field = draftOf(declared, site.bareName, options);
  if (options.expression !== undefined) field.expression = compileExpression("expression", options.expression, site);
  if (options.when !== undefined) field.when = compileExpression("when", options.when, site);
  field.isRequired = requirementOf(declared, mistake);
  if (type) prepareValue(field, type, site);
  else if (declared.type === "object") prepareObject(field, declared, site);
  else prepareMany(field, declared, site);
  field.default = readOption(field, "default", mistake);
  return field;
}

function draftOf(declared: Field, bareName: string, options: TypeOptions): Draft {
  return {
    type: declared.type,
    options: declared.options,
    converter: declared.converter,
    values: declared.values,
    fields: undefined,
    item: undefined,
    // Stored wizard runs hold a hash of their fields' JSON.
    toJSON: () => declared,
    kind: "value",
    bareName,
    key: bareName.slice(bareName.lastIndexOf(".") + 1),
    parts: undefined,
    partsIn: () => [],
    needsParts: false,
    whole: undefined,
    isSecret: false,
    isUpload: false,
    isCheckbox: false,
    isLocalised: false,
    isPortable: false,
    needsExact: NEVER,
    widget: "text",
    attributes: {},
    choices: undefined,
    columns: undefined,
    comparisonProblem: () => undefined,
    isRequired: NEVER,
    default: undefined,
    expression: undefined,
    when: undefined,
    oddChoices: undefined,
    members: NO_MEMBERS,
    fieldType: undefined,
    rules: { options, min: undefined, max: undefined },
    trim: true,
    mask: undefined,
    separator: undefined,
  };
}

function requirementOf({ type, options }: Field, mistake: Mistake): PreparedField["isRequired"] {
  const needsItems = (type === "list" || type === "map") && Boolean(options.minLength);
  const required = options.required ?? needsItems;
  if (options.on === undefined) return required ? ALWAYS : NEVER;
  if (!required) throw mistake("on", 'has "on", which only limits "required".', "Add required: true, or remove it.");
  const events = [options.on].flat();
  const excluded = events.filter((event) => event.startsWith("!")).map((event) => event.slice(1));
  if (excluded.length === 0) return (event) => event !== null && events.includes(event);
  if (excluded.length < events.length) {
    const fix = "List the events that need it, or those that do not.";
    throw mistake("on", 'mixes events with and without "!" in "on".', fix);
  }
  return (event) => event === null || !excluded.includes(event);
}

function compileExpression(option: "expression" | "when", source: string, { setup, mistake }: Site): Expression {
  const mentions = (source.replace(QUOTED, "").match(DOTTED_NAME) ?? []).map((name) => name.split("."));
  try {
    return { mentions, holds: setup.condition(source) };
  } catch (error) {
    const reason = error instanceof AwningError ? error.what : reasonOf(error);
    throw mistake(option, `has ${option === "when" ? "a when" : "an expression"} that cannot be read. ${reason}`);
  }
}

function prepareObject(field: Draft, { fields }: Field, site: Site): void {
  const { bareName, path, mistake } = site;
  if (!isRecord(fields)) throw mistake("fields", "needs an object that holds a field under each name.");
  const siteOf = (key: string): Site =>
    bareName ? siteAt(site, `${bareName}.${key}`, [...path, "fields", key]) : siteAt(site, key, [key]);
  // In an object literal this name sets the prototype, so it is not among the keys.
  if ("type" in fields && !Object.hasOwn(fields, "type")) checkName("__proto__", siteOf("__proto__").mistake);
  const members = Object.entries(fields).map(([key, member]): [string, PreparedField] => {
    const memberSite = siteOf(key);
    checkName(key, memberSite.mistake);
    return [key, prepareField(member, memberSite)];
  });
  field.kind = field.widget = "object";
  field.members = new Map(members);
  field.fields = Object.fromEntries(members);
}

function prepareMany(field: Draft, declared: Field, site: Site): void {
  const kind = declared.type as "list" | "map";
  if (!declared.item) throw site.mistake("item", "has no item.", `Declare it like field.${kind}(field.string()).`);
  const item = prepareField(declared.item, siteAt(site, site.bareName, [...site.path, "item"]));
  const { split } = declared.options;
  if (split && (item.kind !== "value" || item.needsParts || item.options.encrypted)) {
    throw site.mistake("split", 'has "split", but its items are not typed as text.', "Remove it.");
  }
  if (item.when) throw site.mistake("item", `has a "when" on its item.`, `Put it on the ${kind}.`);
  checkChoiceOptions(declared, item, site.mistake);
  field.kind = kind;
  field.item = item;
  field.separator = split === true ? COMMAS_AND_SPACE : split || undefined;
  field.comparisonProblem = item.comparisonProblem;
  if (split) field.widget = "text";
  else if (kind === "list" && item.isUpload) field.widget = item.widget;
  else field.widget = kind === "list" && item.choices && !item.isCheckbox ? "checkboxes" : "rows";
}

function prepareValue(field: Draft, type: FieldType, { mistake }: Site): void {
  const { localised } = type;
  field.fieldType = type;
  field.kind = type.upload ? "upload" : "value";
  field.isUpload = type.upload ?? false;
  field.isSecret = type.secret ?? false;
  field.isCheckbox = type.checkbox ?? false;
  field.isLocalised = Boolean(localised);
  field.isPortable = localised === false || field.isUpload;
  field.needsExact = typeof localised === "function" ? localised : localised ? ALWAYS : NEVER;
  field.trim = field.options.trim ?? !field.isSecret;
  if (field.options.mask !== undefined) field.mask = compileMask(field.options.mask, mistake);
  field.rules = { ...field.rules, min: readOption(field, "min", mistake), max: readOption(field, "max", mistake) };

  const rules = fixedRules(field.rules);
  if (rules.min !== undefined && rules.max !== undefined && isLess(type, rules.max, rules.min)) {
    throw mistake("min", "has a min above its max.", "Swap them.");
  }
  field.choices = perField(type.choices, rules);
  field.oddChoices = oddChoicesOf(field.choices);
  checkChoiceOptions(field, field, mistake);
  field.attributes = perField(type.attributes, rules) ?? {};
  prepareParts(field, type, rules, mistake);
  field.widget = perField(type.widget, rules) ?? usualWidgetOf(field);

  const schema = perField(type.schema, rules);
  // The built-in schemas are tested, and compiling them here would only slow start-up.
  if (schema && !type.overridable) checkSchema(schema, type, mistake);
  if (isRecord(schema?.properties)) field.columns = Object.keys(schema.properties);
  const isNumeric = schema !== undefined && ["number", "integer"].includes(jsonTypesOf(schema)[0] ?? "");
  field.comparisonProblem = (literal) => comparisonProblem(field as TypedField, isNumeric, literal);
}

function checkSchema(schema: JsonSchema, { name }: FieldType, mistake: Mistake): void {
  try {
    compileSchema(schema);
  } catch (error) {
    throw mistake("type", `is of type ${name}, whose schema is wrong. ${reasonOf(error)}`, "Correct the field type.");
  }
}

function usualWidgetOf({ needsParts, isUpload, isSecret, isCheckbox, choices }: PreparedField): string {
  if (needsParts) return "parts";
  if (isUpload) return "file";
  if (isSecret) return "password";
  if (isCheckbox) return "checkbox";
  return choices ? "select" : "text";
}

function prepareParts(field: Draft, type: FieldType, rules: FieldRules, mistake: Mistake): void {
  // An encrypted value must not be open to change through its parts.
  if (!type.parts || field.options.encrypted) return;
  const parts = (perField(type.parts, rules) ?? []).map((part) => {
    const described = typeof part === "string" ? { name: part } : part;
    checkName(described.name, (_, what, fix) => mistake("type", `has a part "${described.name}", which ${what}`, fix));
    return partOf(field, described);
  });
  field.parts = parts;
  field.needsParts = !type.join;
  field.members = new Map(parts.map((part) => [part.key, part]));
  field.partsIn = (locale) =>
    type.arrange?.(locale, rules.options).flatMap((key) => field.members.get(key) ?? []) ?? parts;
}

function partOf(
  whole: PreparedField,
  { name, label, required, widget, attributes, choices }: FieldPart,
): PreparedField {
  const options = { label, required };
  const part = draftOf({ type: whole.type, options }, `${whole.bareName}.${name}`, options);
  part.kind = "part";
  part.whole = whole;
  part.isSecret = whole.isSecret;
  part.isPortable = whole.isPortable;
  part.trim = whole.trim;
  part.choices = choices;
  part.oddChoices = oddChoicesOf(choices);
  part.attributes = attributes ?? {};
  part.widget = widget ?? usualWidgetOf(part);
  return part;
}

function comparisonProblem(
  { isCheckbox, choices, fieldType, bareName }: TypedField,
  isNumeric: boolean,
  literal: unknown,
): ReturnType<PreparedField["comparisonProblem"]> {
  if (isCheckbox) {
    return typeof literal === "boolean"
      ? undefined
      : { what: "but it is true or false.", fix: `Write ${bareName} == true.` };
  }
  if (isNumeric) {
    return typeof literal === "string" ? { what: "but it is a number.", fix: "Leave out the quotes." } : undefined;
  }
  const values = choices?.map(({ value }: FieldChoice) => value);
  // Without `literal`, nothing says that the value is the text of its choice.
  if (!values || !fieldType.literal || values.includes(literal as string)) return undefined;
  const fix = values.includes(String(literal))
    ? `Put the value in quotes: "${literal}".`
    : (didYouMean(String(literal), values) ?? `Use one of ${values.join(", ")}.`);
  return { what: "which is not one of its values.", fix };
}

function readOption(field: PreparedField, option: "min" | "max" | "default", mistake: Mistake): unknown {
  const written = field.options[option];
  if (written === undefined || written === null) return undefined;
  const wrong = (expected: string): Error => mistake(option, `has a wrong "${option}".`, `Give ${expected}.`);
  return readLiteral(field, written, option, wrong);
}

function readLiteral(
  field: PreparedField,
  written: unknown,
  option: "min" | "max" | "default",
  wrong: (expected: string) => Error,
): unknown {
  const { kind, item, members, fieldType } = field;
  if (kind === "list" && item) {
    if (!Array.isArray(written)) throw wrong("a list");
    return written.map((each) => readLiteral(item, each, option, wrong));
  }
  if (kind === "map" || kind === "object") {
    if (!isRecord(written)) throw wrong("an object");
    const entries = Object.entries(written).map(([key, each]) => {
      const inner = item ?? members.get(key);
      if (!inner) throw wrong(`only declared fields, and not "${key}"`);
      return [key, each === null ? null : readLiteral(inner, each, option, wrong)];
    });
    return Object.fromEntries(entries);
  }
  if (!fieldType?.literal) return written;
  const value = fieldType.literal.read(written, field.rules.options, option);
  if (value === undefined) throw wrong(fieldType.literal.expected);
  if (option === "default" && value !== written && typeof value === "function") throw wrong("a fixed value");
  return value;
}

function compileMask(mask: string | RegExp, mistake: Mistake): RegExp {
  try {
    const { source, flags } = typeof mask === "string" ? parseMask(mask) : mask;
    // These flags would make the pattern remember its last match, or accept one line of many.
    return new RegExp(`^(?:${source})$`, flags.replace(/[gym]/g, ""));
  } catch (error) {
    throw mistake("mask", `has a mask that is not a regular expression. ${reasonOf(error)}`, "Correct the pattern.");
  }
}

/** Unicode mode gives `\p{L}`, but refuses habits such as `\-` and `[\w-.]`. */
function parseMask(mask: string): RegExp {
  try {
    return new RegExp(mask, "u");
  } catch (error) {
    if (/\\p\{/i.test(mask)) throw error;
    return new RegExp(mask);
  }
}
