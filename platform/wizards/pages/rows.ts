// Answers as a person reads them, for the review and for lists of items.
import { type ControllerRequest, StoredUpload } from "../../actions/controller.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { spellKey } from "../../forms/names.js";
import { choiceTextsOf, type OfferedChoices } from "../../forms/offered-choices.js";
import type { PageForm } from "../../views/page.js";
import type { Step } from "../definition/wizard.js";
import type { Visit } from "../engine/path.js";
import { formStateOf, type ShownRun } from "./page.js";
import { type Texts, wordingOf } from "./texts.js";
import { wordingOfStep } from "./wording.js";

/** A list has several parts, and a file has a URL. */
export interface AnswerRow {
  readonly name: string;
  readonly label: string;
  readonly parts: readonly { readonly text: string; readonly url?: string }[];
}

export interface RowSource {
  readonly run: ShownRun;
  readonly form: PageForm;
  readonly choices: OfferedChoices;
}

const GRAPHEMES = new Intl.Segmenter();

/** The answers of one item, formatted for the locale. */
export async function rowsOf(run: ShownRun, visit: Visit<Step>, values: Values, texts: Texts): Promise<AnswerRow[]> {
  const form = labelsOf(run.request, visit.step, texts);
  const choices = await run.choicesOf(visit, values, Object.keys(values));
  return visit.step.questions
    .filter(({ name, as }) => name in values && as !== "hidden")
    .flatMap(({ name, field }) => rowsOfField({ run, form, choices }, name, field, values[name], rowLabel(form, name)));
}

export function labelsOf(request: ControllerRequest, step: Step, texts?: Texts): PageForm {
  return request.pageForm(formStateOf(request, "", { form: step.form, wording: texts && wordingOfStep(texts, step) }));
}

function rowLabel(form: PageForm, name: string): string {
  return form.shortLabel(name)?.replace(/^\p{Ll}(?!\p{Lu})/u, (first) => first.toUpperCase()) ?? form.label(name);
}

/** Cuts a text to about `length` characters, and never in the middle of one. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = GRAPHEMES.segment(text.slice(0, length + 2)).containing(length)?.index;
  return `${text.slice(0, end).trimEnd()}…`;
}

export function fileUrlOf(run: ShownRun, id: string): string {
  return run.urlOf(`${run.wizard.pages.files}/${id}`);
}

function rowsOfField(
  source: RowSource,
  name: string,
  field: PreparedField,
  value: unknown,
  label: string,
): AnswerRow[] {
  const { fields, item } = field;
  if (fields) {
    // The members of a numbered row are told apart by its label.
    const lead = name.includes("[") ? `${label}: ` : "";
    return Object.entries(fields).flatMap(([key, member]) =>
      rowsOfField(
        source,
        `${name}.${key}`,
        member,
        (value as Values)[key],
        lead + rowLabel(source.form, `${name}.${key}`),
      ),
    );
  }
  const entries = item ? Object.entries(value as Values) : [];
  if (item && entries.length && (field.kind === "map" || item.fields || item.item)) {
    return entries.flatMap(([key, each]) =>
      rowsOfField(source, name + spellKey(key), item, each, `${label} ${field.kind === "map" ? key : Number(key) + 1}`),
    );
  }
  const values = item ? entries.map(([, each]) => each) : [value].filter((each) => each !== null);
  return [{ name, label, parts: values.map((each) => partOf(source, name, item ?? field, each)) }];
}

export function partOf(
  source: RowSource,
  name: string,
  field: PreparedField,
  value: unknown,
): AnswerRow["parts"][number] {
  const { run } = source;
  if (value instanceof StoredUpload) return { text: value.name, url: fileUrlOf(run, value.id) };
  const label = field.isSecret ? undefined : labelOfChoice(source, name, field, value);
  return { text: label ?? run.request.formats.review(field, value, run.request.context) };
}

function labelOfChoice(source: RowSource, name: string, field: PreparedField, value: unknown): string | undefined {
  const { request } = source.run;
  const offered = source.choices.get(name);
  if (!offered && !field.choices) return undefined;
  const [text] = choiceTextsOf(value, field, request.formats, request.context);
  const option = offered?.find((each) => each.value === text);
  const declared = field.choices?.find((each) => each.value === text);
  if (option || !declared) return option?.label;
  const label = source.form.optionLabel(name, declared.value);
  return label === declared.value && declared.label ? wordingOf(request, declared.label, declared.label) : label;
}
