import type { ErrorObject } from "ajv";
import type { Values } from "../../forms/form.js";
import { isStandardSchema } from "../../forms/standard-schema.js";
import { isRecord } from "../../forms/starting-values.js";
import { didYouMean } from "../../support/suggestion.js";
import type { WizardDefinition } from "./declare.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";

export type ShapeCheck = (source: WizardSource) => WizardDefinition;

const KEYS_IN_CODE = ["load", "model", "check", "options"];
const isFunction = (value: unknown): boolean => typeof value === "function";

/** `schema` is schemas/wizard.schema.json. */
export async function compileShapeCheck(schema: { $defs: object }): Promise<ShapeCheck> {
  const { Ajv } = await import("ajv");
  const options = { verbose: true, allowUnionTypes: true, meta: false, validateSchema: false, strict: false };
  // A field's options are described for editors. Here the form checks them, and knows which suit each type.
  const field = { type: "object", expected: "a declaration, such as { type: string }" };
  const validate = new Ajv({ ...options, code: { optimize: false } }).compile({
    ...schema,
    $defs: { ...schema.$defs, field },
  });
  return (source) => {
    if (!validate(withoutCode(source))) throw explain(source, validate.errors?.[0] as ErrorObject);
    return source.value as WizardDefinition;
  };
}

/** The definition as YAML could have written it. What only code can say is checked on the way. */
function withoutCode(source: WizardSource): unknown {
  if (!isRecord(source.value)) return source.value;
  const { load, finish, steps, ...rest } = source.value;
  expectFunctions(source, ["load"], [load]);
  const isCode = (each: unknown): boolean => isFunction(each) || (isRecord(each) && isFunction(each.finish));
  const plainFinish = (each: unknown): unknown => (isCode(each) ? "code" : each);
  return {
    ...rest,
    finish: Array.isArray(finish) ? finish.map(plainFinish) : plainFinish(finish),
    steps: plainSteps(source, ["steps"], steps),
  };
}

function plainSteps(source: WizardSource, path: KeyPath, steps: unknown): unknown {
  if (!isRecord(steps)) return steps;
  return Object.fromEntries(
    Object.entries(steps).map(([name, step]) => [name, plainStep(source, [...path, name], step)]),
  );
}

function plainStep(source: WizardSource, path: KeyPath, step: unknown): unknown {
  if (!isRecord(step)) return step;
  const { model, check, options, when, steps, ...rest } = step;
  const checks = [check]
    .flat()
    .filter((each) => !isStandardSchema(each))
    .map((each) => (isRecord(each) ? (each.run ?? null) : each));
  expectFunctions(source, [...path, "model"], [model]);
  expectFunctions(source, [...path, "check"], checks);
  expectFunctions(source, [...path, "options"], isRecord(options) ? Object.values(options) : [options && null]);
  const inner = steps === undefined ? {} : { steps: plainSteps(source, [...path, "steps"], steps) };
  return { ...rest, ...inner, when: isFunction(when) ? "code" : when };
}

function expectFunctions(source: WizardSource, path: KeyPath, values: readonly unknown[]): void {
  if (values.every((value) => value === undefined || isFunction(value))) return;
  const fix = "Functions need a wizard in a .ts or .js file. See docs/wizards-in-code.md.";
  throw mistake(source, path, `"${path.join(".")}" must be given as code.`, fix);
}

function explain(source: WizardSource, { instancePath, params, parentSchema = {}, propertyName }: ErrorObject): Error {
  const path = instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const subject = path.length ? `"${path.join(".")}"` : "A wizard";
  const { additionalProperty: unknown, missingProperty: missing } = params as Record<string, string | undefined>;
  if (unknown !== undefined) {
    const known = Object.keys(parentSchema.properties as Values).filter((key) => key !== "$schema");
    const fix = didYouMean(unknown, [...known, ...KEYS_IN_CODE]) ?? `It takes ${known.join(", ")}.`;
    return mistake(source, [...path, unknown], `${subject} has the unknown key "${unknown}".`, fix);
  }
  if (missing !== undefined) {
    const misspelt = Object.keys(source.value as Values).find((key) => didYouMean(key, [missing]));
    if (misspelt)
      return mistake(
        source,
        [misspelt],
        `${subject} has the unknown key "${misspelt}".`,
        didYouMean(misspelt, [missing]),
      );
    return mistake(source, path, `${subject} has no "${missing}".`);
  }
  const fix = `Give ${parentSchema.expected ?? (parentSchema.type === "boolean" ? "true or false" : "a text")}.`;
  if (propertyName !== undefined)
    return mistake(source, [...path, propertyName], `"${propertyName}" cannot be a name here.`, fix);
  return mistake(source, path, path.length ? `${subject} has a wrong value.` : "The file does not hold a wizard.", fix);
}
