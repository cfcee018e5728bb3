// `compute`: a field whose answer is worked out from the answers before it.
import { ConversionFailure, type ConvertContext } from "../../forms/converter.js";
import type { FieldConvertContext } from "../../forms/field-type.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { itemOf } from "../../forms/formats.js";
import { isRecord } from "../../forms/starting-values.js";
import { AwningError } from "../../support/errors.js";
import { localizableError } from "../../support/message.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileFormula, type Formula } from "../../views/condition.js";
import { NO_RESULT, roundedTo } from "../../views/liquid/arithmetic.js";
import type { Calculation } from "../engine/steps.js";
import { checkVariables, fieldAt, type KnownField, type RefuseCondition } from "./conditions.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";

/** A field with `compute`, and where it was written. */
export interface CalculationSite {
  readonly source: WizardSource;
  /** Leads to the field. */
  readonly path: KeyPath;
  readonly field: PreparedField;
  readonly known: ReadonlyMap<string, KnownField>;
  readonly timeZone: string;
}

/** These judge or supply what a person types. */
const FOR_INPUTS = ["min", "max", "minLength", "maxLength", "mask", "expression", "default"];
const MOST_PLACES = 20;
const NUMERAL = /^-?\d+(?:\.(\d+))?$/;
/** The filters whose first argument names a field of a list's items. */
const OF_ITEMS = ["sum", "map", "where", "reject", "sort", "find", "has"];

export function prepareCalculation(site: CalculationSite, written: unknown): Calculation {
  const { source, path, field, known, timeZone } = site;
  checkField(site, written);
  const text = String(written);
  const at = [...path, "compute"];
  const refuse: RefuseCondition = (what, fix) => {
    throw mistake(source, at, `The calculation ${JSON.stringify(text)} ${what}`, fix, "AWN_BAD_EXPRESSION");
  };
  let formula: Formula;
  try {
    formula = compileFormula(text, timeZone);
  } catch (error) {
    throw error instanceof AwningError ? mistake(source, at, error.what, error.fix, error.code) : error;
  }
  const reads = checkVariables(source, formula, known, refuse);
  const secret = formula.variables.find((variable) => itemOf(fieldAt(known, variable, refuse))?.isSecret);
  if (secret) refuse(`uses "${secret.join(".")}", which is secret.`, "Its result would be shown and submitted.");
  for (const pipeline of formula.pipelines) checkItemFields(pipeline, known, refuse);

  const fields = reads.map((name) => [name, known.get(name)] as const);
  return {
    source: text,
    reads,
    isRequired: field.isRequired(null),
    resultFor(answers) {
      const scope = Object.fromEntries(fields.map(([name, each]) => [name, operandOf(each, answers[name])]));
      return answerOf(site, formula.evaluate(scope));
    },
  };
}

function checkField({ source, path, field }: CalculationSite, written: unknown): void {
  const refuse = (key: string, what: string, fix: string): never => {
    throw mistake(source, [...path, key], `The field "${path.at(-1)}" ${what}`, fix);
  };
  if (!["string", "number"].includes(typeof written) || !String(written).trim())
    refuse("compute", 'has a wrong "compute".', "Give a calculation, such as 'price | times: quantity'.");
  if (field.kind !== "value" || field.needsParts || field.isSecret || isAsync(field.fieldType?.convert))
    refuse(
      "type",
      `is of type ${field.type}, which cannot be computed.`,
      "Use a type such as money, decimal or string.",
    );
  const rule = FOR_INPUTS.find((key) => key in field.options);
  if (rule) {
    const fix = "Use the filter at_least, at_most or default, or put an end step with a when after it.";
    refuse(rule, `is computed, so it takes no "${rule}".`, fix);
  }
}

function isAsync(convert: object | undefined): boolean {
  return convert?.constructor.name === "AsyncFunction";
}

/** A misspelt name in `sites | sum: "cots"` would quietly give 0. */
function checkItemFields(
  { path, filters }: Formula["pipelines"][number],
  known: ReadonlyMap<string, PreparedField>,
  refuse: RefuseCondition,
): void {
  let list = fieldAt(known, path, refuse);
  if (list && list.kind !== "list" && filters[0]?.name === "sum")
    refuse(`sums "${path.join(".")}", which is not a list.`, "Add single answers with plus.");
  for (const { name, key } of filters) {
    let item = list;
    while (item?.item) item = item.item;
    if (!item?.fields || !OF_ITEMS.includes(name)) return;
    if (key === undefined && name === "sum")
      refuse(
        "does not say which answer of each item to sum.",
        `Name it, as in sum: "${Object.keys(item.fields).at(-1)}".`,
      );
    if (key === undefined) return;
    const keys = key.split(".");
    const [first = ""] = keys;
    if (!Object.hasOwn(item.fields, first))
      refuse(`uses "${first}", which is not a field of the items.`, didYouMean(first, Object.keys(item.fields)));
    const member = fieldAt(new Map(Object.entries(item.fields)), keys, refuse);
    if (member?.isSecret) refuse(`uses "${key}", which is secret.`, "Its result would be shown and submitted.");
    if (name === "map") list = member;
    else if (name === "sum" || name === "find" || name === "has") return;
  }
}

/** Decimals stay text, so that no digit is lost. An earlier calculation with no result must not count as 0. */
function operandOf(field: KnownField | undefined, value: unknown): unknown {
  if (value === null && field?.isComputed) return NO_RESULT;
  if (Array.isArray(value)) return value.map((each) => operandOf(field?.item, each));
  if (!field?.fields || !isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, operandOf(field.fields?.[key], each)]));
}

/**
 * The result as the field's type reads it. A number is rounded to the most places that the type takes: none for an
 * integer, and the currency's for money. Null if the type takes it in no form.
 */
function answerOf(site: CalculationSite, result: unknown): unknown {
  if (result === null || result === undefined || Number.isNaN(result)) return null;
  const text = result instanceof Date ? result.toISOString() : String(result).trim();
  if (!text || (typeof result === "object" && !(result instanceof Date))) return null;
  const places = NUMERAL.exec(text)?.[1]?.length ?? 0;
  let answer = places > MOST_PLACES ? undefined : converted(site, text);
  for (let fewer = Math.min(places - 1, MOST_PLACES); answer === undefined && fewer >= 0; fewer--)
    answer = converted(site, roundedTo(text, fewer));
  return answer ?? null;
}

/** Undefined for a text that the type refuses. */
function converted({ source, path, field, timeZone }: CalculationSite, text: string): unknown {
  const fail: ConvertContext["fail"] = () => new ConversionFailure(localizableError("awning.wizard.compute.none"));
  const context = { ...field.rules, locale: "en", timeZone, exact: true, services: {}, fail } as FieldConvertContext;
  const convert = field.fieldType?.convert as (text: string, context: FieldConvertContext) => unknown;
  const value = convert(text, context);
  if (typeof (value as Values | null)?.then === "function") {
    const what = `The field "${path.at(-1)}" cannot be computed, because its type waits for something.`;
    throw mistake(source, [...path, "type"], what, "Use a type such as money, decimal or string.");
  }
  return [value].flat()[0] instanceof ConversionFailure ? undefined : value;
}
