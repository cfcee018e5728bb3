// A step's fields, from how YAML or code writes them to a prepared form.
import type { FieldType, FieldTypes } from "../../forms/field-type.js";
import { DeclarationError, type Field, type PreparedFields } from "../../forms/field.js";
import type { FormSetup, PreparedForm, Values } from "../../forms/form.js";
import { prepareForm } from "../../forms/prepare.js";
import { isRecord } from "../../forms/starting-values.js";
import { didYouMean } from "../../support/suggestion.js";
import { FIELD_KINDS } from "../../views/tags/bound-field.js";
import type { Views } from "../../views/views.js";
import type { Asking } from "./answer-types.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";

export const BUTTONS = ["next", "back", "cancel", "save", "add", "remove", "finish"] as const;

/** Keys that other form builders have, and what to write instead. */
const MISTAKEN_KEYS = new Map([
  ["options", 'Did you mean "values"?'],
  ["choices", 'Did you mean "values"?'],
  ["items", 'Did you mean "item"?'],
  ["of", 'Did you mean "item"?'],
  ["multiple", "Make it a list, as in { type: list, item: { type: file } } or item: { type: enum, values: [a, b] }."],
]);

export interface FieldSetup {
  readonly forms: Omit<FormSetup, "placeOf">;
  readonly views: Views;
}

export interface StepField extends Asking {
  readonly name: string;
  readonly field: Field;
}

/** One of a step's fields, whether it is written as in YAML or made by `field`. */
export function readField(
  source: WizardSource,
  path: KeyPath,
  written: Values,
  { forms, views }: FieldSetup,
): StepField {
  const name = path.at(-1) as string;
  if (name.startsWith("_") || BUTTONS.some((button) => button === name)) {
    throw mistake(source, path, `The field "${name}" has a name that the wizard's own forms use.`, "Rename it.");
  }
  const { when: outerWhen, as: outerAs, compute: outerCompute, ...declared } = written;
  const { options, ...field } = toField(source, path, declared, forms.types);
  const { when = outerWhen, as = outerAs, compute = outerCompute, ...rules } = options as Values;
  if (when !== undefined && typeof when !== "string" && typeof when !== "function") {
    const fix = "Give a condition, such as guests > 50.";
    throw mistake(source, [...path, "when"], `The field "${name}" has a wrong "when".`, fix);
  }
  checkWidget(source, path, name, as, views);
  return { name, field: { ...field, options: rules }, when, as, compute } as StepField;
}

export function checkWidget(source: WizardSource, path: KeyPath, name: string, as: unknown, views: Views): void {
  if (as === undefined || FIELD_KINDS.includes(as as string) || views.find(`widgets/${as}`)) return;
  const fix = didYouMean(String(as), FIELD_KINDS) ?? `Use one of ${FIELD_KINDS.join(", ")}.`;
  throw mistake(source, [...path, "as"], `The field "${name}" cannot be shown as "${as}".`, fix);
}

/** The order of the keys is part of a step's stamp, which stored runs hold. */
function toField(source: WizardSource, path: KeyPath, written: unknown, types: FieldTypes): Field {
  // The form reports what is no declaration at all.
  if (!isRecord(written) || isRecord(written.options)) return written as Field;
  const { type, values, item, fields, ...options } = written;
  checkKeys(source, path, written, types);
  if ("compute" in options) {
    const fix = "Make it one of the step's own fields. The step's under can put it in an object.";
    throw mistake(
      source,
      [...path, "compute"],
      `The field "${path.at(-1)}" is inside another, so it cannot be computed.`,
      fix,
    );
  }
  const inner = (declared: unknown, ...keys: string[]): Field => toField(source, [...path, ...keys], declared, types);
  const members = isRecord(fields) && Object.entries(fields).map(([key, each]) => [key, inner(each, "fields", key)]);
  return {
    type,
    options,
    values: Array.isArray(values) ? values.map((value) => (typeof value === "object" ? value : String(value))) : values,
    item: item === undefined ? undefined : inner(typeof item === "string" ? { type: item } : item, "item"),
    fields: members ? Object.fromEntries(members) : fields,
  } as unknown as Field;
}

/** The options are for the form to check. These are the keys that say what kind of field it is. */
function checkKeys(source: WizardSource, path: KeyPath, written: Values, types: FieldTypes): void {
  const subject = `The field "${path.at(-1)}"`;
  const { type, values } = written;
  if (type === undefined) throw mistake(source, path, `${subject} has no type.`, "Add one, such as type: string.");
  const ownOptions = types.find(String(type))?.options ?? {};
  for (const [key, meant] of MISTAKEN_KEYS) {
    if (key in written && !(key in ownOptions))
      throw mistake(source, [...path, key], `${subject} has the unknown option "${key}".`, meant);
  }
  const typesByKey = { values: typesWith(types, hasValues), item: ["list", "map"], fields: ["object"] };
  for (const [key, names] of Object.entries(typesByKey)) {
    if (written[key] === undefined || names.includes(type as string)) continue;
    const fix = didYouMean(String(type), names) ?? `Only the type ${names.join(" or ")} takes it.`;
    throw mistake(source, [...path, key], `${subject} is of type ${type}, which has no "${key}".`, fix);
  }
  if (isRecord(values) || (Array.isArray(values) && values.some(isRecord))) {
    const fix = "Write values: [a, b], and their texts as labels: { a: First, b: Second }.";
    throw mistake(source, [...path, "values"], `${subject} needs a plain list of values.`, fix);
  }
  if (typesByKey.item.includes(type as string) && written.item === undefined) {
    throw mistake(source, path, `${subject} has no item.`, "Add one, such as item: { type: string }.");
  }
}

/** `pageForm` has the names that the inputs have, which with `under` are not those of `form`. */
export function prepareStepForms(
  source: WizardSource,
  path: KeyPath,
  fields: Readonly<Record<string, Field>>,
  under: string | undefined,
  setup: FieldSetup,
): { form: PreparedForm; pageForm: PreparedForm } {
  if (under === undefined) {
    const form = prepareStepForm(source, path, fields, setup);
    return { form, pageForm: form };
  }
  const at = [...path.slice(0, -1), "under"];
  if (BUTTONS.some((button) => button === under))
    throw mistake(source, at, `"${under}" is a name that the wizard's own forms use.`, "Choose another.");
  const decrypt: FormSetup["decrypt"] = (text, name) => setup.forms.decrypt(text, `${under}.${name}`);
  return {
    form: prepareStepForm(source, path, fields, { ...setup, forms: { ...setup.forms, decrypt } }),
    pageForm: prepareStepForm(source, at, { [under]: { type: "object", options: {}, fields } }, setup),
  };
}

/** `path` leads to the step's `fields`. A mistake is reported at the line of the option that is at fault. */
function prepareStepForm(
  source: WizardSource,
  path: KeyPath,
  fields: Readonly<Record<string, Field>>,
  { forms }: FieldSetup,
): PreparedForm {
  try {
    return prepareForm(fields, { ...forms, placeOf: () => source.placeOf(path) });
  } catch (error) {
    if (!(error instanceof DeclarationError)) throw error;
    const fix = (error.unknownType && typeOfInput(error.unknownType, forms.types)) ?? error.fix;
    throw mistake(source, [...path, ...error.path, error.option ?? ""], error.what, fix, error.code);
  }
}

/** The fix for the name of an HTML input where a type belongs. */
function typeOfInput(input: string, types: FieldTypes): string | undefined {
  const [same] = typesWith(types, ({ widget, checkbox }) => (checkbox ? "checkbox" : widget) === input);
  const [choice] = typesWith(types, hasValues);
  if (input === "radio") return `Write type: ${choice}, with its values.`;
  if (input === "select") return `Write type: ${choice}, with its values and as: select.`;
  if (same) return `Did you mean "${same}"?`;
  return input === "tel" ? "Write type: string, as: tel." : undefined;
}

function typesWith(types: FieldTypes, isWanted: (type: FieldType) => boolean): string[] {
  return [...new Set(types.names)].filter((name) => isWanted(types.find(name) as FieldType));
}

function hasValues({ options }: FieldType): boolean {
  return options?.values !== undefined;
}

/** The names of the checkboxes and multi-selects among these fields. */
export function boxesOf(fields: PreparedFields, prefix = ""): string[] {
  return Object.entries(fields).flatMap(([key, { kind, isCheckbox, item, fields: members }]) => {
    if (members) return boxesOf(members, `${prefix}${key}.`);
    return isCheckbox || (kind === "list" && item?.choices && !item.isCheckbox) ? [prefix + key] : [];
  });
}
