import { isLocalised } from "../../forms/formats.js";
import { StoredUpload } from "../../actions/controller.js";
import type { Field } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { spellKey } from "../../forms/names.js";
import type { PageForm } from "../../views/page.js";
import { type Choice, choicesOf, textsOf } from "../runs/choices.js";
import type { Run } from "../runs/run.js";
import type { Step } from "../wizard.js";
import { buttonsOnly } from "./frame.js";

/** One answer, as a person reads it. A list has several parts, and a file has an address. */
export interface Row {
  readonly name: string;
  readonly label: string;
  readonly parts: readonly { readonly text: string; readonly url?: string }[];
}

interface Reader {
  readonly run: Run;
  readonly form: PageForm;
  readonly choices: ReadonlyMap<string, readonly Choice[]>;
}

/** The answers of one item, formatted for the locale. */
export async function rowsOf(run: Run, step: Step, values: Values): Promise<Row[]> {
  const { request } = run;
  const form = request.pageForm(buttonsOnly(request, "", { form: step.form }));
  const choices = step.definition.options
    ? await choicesOf(run, run.occasionOf(step), values, Object.keys(values))
    : new Map();
  const asked = step.questions.filter(({ name, as }) => name in values && as !== "hidden");
  return asked.flatMap(({ name, field }) =>
    rowsOfField({ run, form, choices }, name, field, values[name], form.label(name)),
  );
}

export function fileUrlOf(run: Run, id: string): string {
  return run.urlOf(`${run.wizard.pages.files}/${id}`);
}

function rowsOfField(reader: Reader, name: string, field: Field, value: unknown, label: string): Row[] {
  const { fields, item } = field;
  if (fields) {
    // The members of a numbered row are told apart by its label.
    const lead = name.includes("[") ? `${label}: ` : "";
    return Object.entries(fields).flatMap(([key, member]) =>
      rowsOfField(reader, `${name}.${key}`, member, (value as Values)[key], lead + reader.form.label(`${name}.${key}`)),
    );
  }
  const entries = item ? Object.entries(value as Values) : [];
  if (item && entries.length && (field.type === "map" || item.fields || item.item)) {
    return entries.flatMap(([key, each]) =>
      rowsOfField(reader, name + spellKey(key), item, each, `${label} ${field.type === "map" ? key : Number(key) + 1}`),
    );
  }
  const values = item ? entries.map(([, each]) => each) : [value].filter((each) => each !== null);
  return [{ name, label, parts: values.map((each) => partOf(reader, name, item ?? field, each)) }];
}

function partOf({ run, form, choices }: Reader, name: string, field: Field, value: unknown): Row["parts"][number] {
  const { request } = run;
  if (value instanceof StoredUpload) return { text: value.name, url: fileUrlOf(run, value.id) };
  if (field.type === "password") return { text: "••••••••" };
  if (field.type === "creditCard") return { text: `•••• ${String(value).slice(-4)}` };
  const choice = choices.get(name)?.find((each) => each.value === textsOf(request, field, value)[0]);
  if (choice) return { text: choice.label };
  if (field.type === "enum") return { text: form.optionLabel(name, value as string) };
  if (field.type === "boolean") {
    const label = form.optionLabel(name, String(value));
    return {
      text: label === String(value) ? request.context.t(value ? "awning.field.yes" : "awning.field.no") : label,
    };
  }
  return { text: request.formats.held(field, value, { pattern: patternOf(field) }, request.context) };
}

/** Numbers are grouped, except those that are declared like a code or a year. */
function patternOf(field: Field): string | undefined {
  const { mask, min, max } = field.options;
  if (field.type === "date") return "long";
  if (field.type === "datetime") return "medium";
  const isName = mask !== undefined || (Number(min) >= 1000 && Number(max) <= 9999);
  return isLocalised(field) && !isName ? "decimal" : undefined;
}
