// Answers as a person reads them, for the review and for lists of items.
import { type ControllerRequest, StoredUpload } from "../../actions/controller.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { spellKey } from "../../forms/names.js";
import { withLineFeeds } from "../../forms/normal-form.js";
import { choiceTextsOf, type OfferedChoices } from "../../forms/offered-choices.js";
import type { PageForm } from "../../views/page.js";
import type { Step } from "../definition/wizard.js";
import type { Visit } from "../engine/path.js";
import type { Entry } from "../engine/progress.js";
import { formStateOf, type ShownRun } from "./page.js";
import { type Texts, wordingOf } from "./texts.js";
import { inputNameOf } from "./under.js";
import { wordingOfStep } from "./wording.js";

/** A list has several parts, and a file has a URL. */
export interface AnswerRow {
  readonly name: string;
  readonly label: string;
  readonly parts: readonly { readonly text: string; readonly url?: string }[];
  /** It cannot be changed, other than by the answers that it is worked out from. */
  readonly isComputed?: boolean;
}

/** By the names that a step has for its own fields. */
export type StepLabels = Pick<PageForm, "label" | "shortLabel" | "hint" | "optionLabel">;

export interface RowSource {
  readonly run: ShownRun;
  readonly form: StepLabels;
  readonly choices: OfferedChoices;
  /** What was typed, by name. It is shown for an answer whose converter has no formatter. */
  readonly typed?: Entry["texts"] | undefined;
}

const LISTED_ANSWERS = 3;
const LONGEST_LISTED_ANSWER = 100;
const GRAPHEMES = new Intl.Segmenter();

/** The answers of one item, formatted for the locale. */
export async function rowsOf(run: ShownRun, visit: Visit<Step>, values: Values, texts: Texts): Promise<AnswerRow[]> {
  const form = labelsOf(run.request, visit.step, texts);
  const choices = await run.choicesOf(visit, values, Object.keys(values));
  const { step } = visit;
  const typed = visit.items.find((item) => item.values === values)?.entry.texts;
  return step.questions
    .filter(({ name, as }) => name in values && as !== "hidden")
    .flatMap(({ name, field, compute }): AnswerRow[] => {
      const rows = rowsOfField({ run, form, choices, typed }, name, field, values[name], rowLabel(form, name));
      if (!compute) return rows;
      const none = [{ text: run.request.context.t("awning.wizard.compute.none") }];
      return rows.map((row) => ({ ...row, isComputed: true, parts: row.parts.length ? row.parts : none }));
    })
    .map((row) => ({ ...row, name: inputNameOf(step, row.name) }));
}

/** The first few of an item's answers, apart from the one that is its title. */
export function summaryOf(rows: readonly AnswerRow[], title: string): string {
  const shown = rows.flatMap(({ parts }) => parts).filter(({ text }) => text !== title);
  return shown
    .slice(0, LISTED_ANSWERS)
    .map(({ text }) => shortened(text, LONGEST_LISTED_ANSWER))
    .join(", ");
}

export function labelsOf(request: ControllerRequest, step: Step, texts?: Texts): StepLabels {
  const form = request.pageForm(
    formStateOf(request, "", { form: step.pageForm, wording: texts && wordingOfStep(texts, step) }),
  );
  return {
    label: (name) => form.label(inputNameOf(step, name)),
    shortLabel: (name) => form.shortLabel(inputNameOf(step, name)),
    hint: (name) => form.hint(inputNameOf(step, name)),
    optionLabel: (name, value) => form.optionLabel(inputNameOf(step, name), value),
  };
}

function rowLabel(form: StepLabels, name: string): string {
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
    const asked = Object.entries(fields).filter(([key, { when }]) => !when || (value as Values)[key] !== undefined);
    return asked.flatMap(([key, member]) =>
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
  const typed = source.typed?.[name]?.filter((text) => text.trim());
  const parts = values.map((each, index) => partOf(source, name, item ?? field, each, typed?.[index]));
  return [{ name, label, parts }];
}

export function partOf(
  source: RowSource,
  name: string,
  field: PreparedField,
  value: unknown,
  typed?: string,
): AnswerRow["parts"][number] {
  const { run } = source;
  if (value instanceof StoredUpload) return { text: value.name, url: fileUrlOf(run, value.id) };
  const label = field.isSecret ? undefined : labelOfChoice(source, name, field, value);
  return { text: label ?? run.request.formats.review(field, value, run.request.context, typed) };
}

function labelOfChoice(source: RowSource, name: string, field: PreparedField, value: unknown): string | undefined {
  const { request } = source.run;
  const offered = source.choices.get(name);
  if (!offered && !field.choices) return undefined;
  const [text] = choiceTextsOf(value, field, request.formats, request.context);
  const option =
    offered?.find((each) => each.value === text) ?? offered?.find((each) => withLineFeeds(each.value).trim() === text);
  const declared = field.choices?.find((each) => each.value === text);
  if (option || !declared) return option?.label;
  const label = source.form.optionLabel(name, declared.value);
  return label === declared.value && declared.label ? wordingOf(request, declared.label, declared.label) : label;
}
