import bytes from "bytes";
import { merged } from "../support/merged.js";
import { reasonOf } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import type { Converter } from "./converter.js";
import { checkDeclaration, checkName, type Mistake, mistakeIn } from "./declaration-check.js";
import { field as declare } from "./declare.js";
import { compileExpression } from "./expressions.js";
import type { Field, FieldOptions } from "./field.js";
import type { FormSetup } from "./form.js";
import { isLess, literalFor } from "./literals.js";
import type { CommonPlan, FilePlan, ManyPlan, ObjectPlan, Plan, ValuePlan } from "./plan.js";
import { isRecord } from "./starting-values.js";

interface Site {
  readonly setup: FormSetup;
  readonly bareName: string;
  readonly depth: number;
  readonly mistake: Mistake;
}

const COMMAS_AND_SPACE = /[\s,，、]+/;
const ACCEPTED = /^(\.[^\s/]+|[\w.+-]+\/(\*|[\w.+-]+)|\*\/\*)$/;
const ALWAYS = (): boolean => true;
const NEVER = (): boolean => false;

/** The plan of a whole form, which is an object with no name. */
export function planForm(fields: Field["fields"], setup: FormSetup): ObjectPlan {
  const site = { setup, bareName: "", depth: 0, mistake: mistakeIn("fields", setup.placeOf) };
  return planField({ type: "object", fields, options: {} }, site) as ObjectPlan;
}

function planField(field: Field, site: Site): Plan {
  const { setup, bareName, mistake } = site;
  if (site.depth > setup.limits.depth) {
    throw mistake(`lies more than ${setup.limits.depth} levels deep.`, "Raise limits.depth, or nest less.");
  }
  checkDeclaration(field, mistake);
  const { expression } = field.options;
  const common: CommonPlan = {
    field,
    bareName,
    default: undefined,
    expression: expression === undefined ? undefined : compileExpression(expression, setup, mistake),
    isRequired: requirementOf(field, mistake),
  };
  if (field.type === "object") return planObject(common, site);
  if (field.type === "list" || field.type === "map") return planMany(field.type, common, site);
  return field.type === "file" ? planFile(common, site) : planValue(common, site);
}

function requirementOf({ type, options }: Field, mistake: Mistake): CommonPlan["isRequired"] {
  const needsItems = (type === "list" || type === "map") && Boolean(options.minLength);
  const required = options.required ?? needsItems;
  if (options.on === undefined) return required ? ALWAYS : NEVER;
  if (!required) throw mistake('has "on", which only limits "required".', "Add required: true, or remove it.");
  const events = [options.on].flat();
  const excluded = events.filter((event) => event.startsWith("!")).map((event) => event.slice(1));
  if (excluded.length === 0) return (event) => event !== null && events.includes(event);
  if (excluded.length < events.length) {
    throw mistake('mixes events with and without "!" in "on".', "List the events that need it, or those that do not.");
  }
  return (event) => event === null || !excluded.includes(event);
}

function planObject(common: CommonPlan, { setup, bareName, depth, mistake }: Site): ObjectPlan {
  const { fields } = common.field;
  if (!isRecord(fields)) throw mistake("needs an object that holds a field under each name.");
  const nameOf = (key: string): string => (bareName ? `${bareName}.${key}` : key);
  // In an object literal this name sets the prototype, so it is not among the keys.
  if ("type" in fields && !Object.hasOwn(fields, "type")) {
    checkName("__proto__", mistakeIn(nameOf("__proto__"), setup.placeOf));
  }
  const members = new Map<string, Plan>();
  for (const [key, field] of Object.entries(fields)) {
    const site = { setup, bareName: nameOf(key), depth: depth + 1, mistake: mistakeIn(nameOf(key), setup.placeOf) };
    checkName(key, site.mistake);
    members.set(key, planField(field, site));
  }
  return { kind: "object", members, ...common };
}

function planMany(kind: ManyPlan["kind"], common: CommonPlan, site: Site): ManyPlan {
  const { field } = common;
  if (!field.item) throw site.mistake("has no item.", `Declare it like field.${kind}(field.string()).`);
  const item = planField(field.item, { ...site, depth: site.depth + 1 });
  const { split } = field.options;
  if (split && (item.kind !== "value" || item.field.options.encrypted)) {
    throw site.mistake('has "split", but its items are not typed as text.', "Remove it.");
  }
  const separator = split === true ? COMMAS_AND_SPACE : split || undefined;
  return { kind, ...common, item, split: separator, default: readOption(field, "default", site.mistake) };
}

function planFile(common: CommonPlan, { mistake }: Site): FilePlan {
  const { maxSize, accept: written = [] } = common.field.options;
  const accept = [written].flat().flatMap((types) => types.split(",").map((type) => type.trim().toLowerCase()));
  const wrong = accept.find((type) => !ACCEPTED.test(type));
  if (wrong !== undefined) {
    throw mistake(`accepts "${wrong}", which is not a type.`, 'Write it like "image/*", "application/pdf" or ".csv".');
  }
  const limit = maxSize === undefined ? Infinity : (bytes.parse(maxSize) as number);
  return { kind: "file", ...common, maxSize: limit, accept: accept.includes("*/*") ? [] : accept };
}

function planValue(common: CommonPlan, site: Site): ValuePlan {
  const { field, bareName, expression, isRequired } = common;
  const { type, options, values } = field;
  const min = readOption(field, "min", site.mistake);
  const max = readOption(field, "max", site.mistake);
  if (min !== undefined && max !== undefined && isLess(type, max, min)) {
    throw site.mistake("has a min above its max.", "Swap them.");
  }
  return {
    kind: "value",
    field,
    bareName,
    expression,
    isRequired,
    converter: converterOf(field, site),
    converterOptions: Object.freeze(merged(options, values && { values })),
    trim: options.trim ?? type !== "password",
    mask: options.mask === undefined ? undefined : compileMask(options.mask, site.mistake),
    default: readOption(field, "default", site.mistake),
    min,
    max,
  };
}

function converterOf({ type, converter: own }: Field, { setup, mistake }: Site): Converter {
  const converter = own ?? setup.converters.get(type);
  if (typeof converter?.convert === "function") return converter;
  if (own) throw mistake("was given something that is not a converter.", "Make it with converter({ name, convert }).");
  const known = [...setup.converters.keys(), ...Object.keys(declare)].filter((name) => name !== "of" && name !== type);
  const fix = didYouMean(type, known) ?? "Add a converter of that name to an extension folder.";
  throw mistake(`has the type "${type}", which no converter reads.`, fix);
}

function readOption(field: Field, option: "min" | "max" | "default", mistake: Mistake): unknown {
  const written = field.options[option];
  if (written === undefined || written === null) return undefined;
  return readValue(field, written, (expected) => mistake(`has a wrong "${option}".`, `Give ${expected}.`));
}

function readValue(field: Field, written: unknown, wrong: (expected: string) => Error): unknown {
  const { type, item, fields } = field;
  if (type === "list" && item) {
    if (!Array.isArray(written)) throw wrong("a list");
    return written.map((each) => readValue(item, each, wrong));
  }
  if (type === "map" || type === "object") {
    if (!isRecord(written)) throw wrong("an object");
    const entries = Object.entries(written).map(([key, each]) => {
      const inner = item ?? fields?.[key];
      if (!inner) throw wrong(`only declared fields, and not "${key}"`);
      return [key, each === null ? null : readValue(inner, each, wrong)];
    });
    return Object.fromEntries(entries);
  }
  const literal = literalFor(type);
  const value = literal ? literal.read(written, field) : written;
  if (literal && value === undefined) throw wrong(literal.expected);
  return value;
}

function compileMask(mask: NonNullable<FieldOptions["mask"]>, mistake: Mistake): RegExp {
  try {
    const { source, flags } = typeof mask === "string" ? parseMask(mask) : mask;
    // These flags would make the pattern remember its last match, or accept one line of many.
    return new RegExp(`^(?:${source})$`, flags.replace(/[gym]/g, ""));
  } catch (error) {
    throw mistake(`has a mask that is not a regular expression. ${reasonOf(error)}`, "Correct the pattern.");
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
