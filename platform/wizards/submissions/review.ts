// The review that is kept with a submission, so that it reads as it was asked whatever the definition becomes.
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { bareName } from "../../forms/names.js";
import { isRecord } from "../../forms/starting-values.js";
import { prettify } from "../../i18n/prettify.js";
import type { Scopes, Translator } from "../../i18n/translator.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { everyStep } from "../engine/steps.js";
import { type RunTexts, textsOfRun } from "../pages/answer-texts.js";
import type { ShownRun } from "../pages/page.js";
import { itemTitlesAt } from "../pages/loop.js";
import { rowsOf } from "../pages/rows.js";
import { titleOfItem, titleOfStep } from "../pages/texts.js";
import type { ReviewRow, ReviewSection } from "./stored.js";

export interface KeptReview {
  readonly title: string;
  readonly review: readonly ReviewSection[];
}

export interface RunReview extends KeptReview {
  readonly texts: RunTexts;
}

/** The texts of one wizard in one language, outside a request. */
export interface WizardTexts {
  readonly translator: Translator;
  readonly scopes: Scopes;
  format(field: PreparedField, value: unknown): string;
}

export async function reviewOfRun(run: ShownRun): Promise<RunReview> {
  const { request, wizard } = run;
  const review: ReviewSection[] = [];
  const runTexts = await textsOfRun(run, new Set([...wizard.quoted, ...quotedByMail(wizard)]));
  for (const visit of run.path.visits) {
    const { step, address } = visit;
    if (step.steps) continue;
    const texts = runTexts.at(visit);
    for (const [item, { values }] of visit.items.entries()) {
      const rows = (await rowsOf(run, visit, values as Values, texts)).map(({ name, label, parts }) => ({
        name,
        label,
        parts: parts.map(({ text, url }) => (url ? { text, file: url.slice(url.lastIndexOf("/") + 1) } : { text })),
      }));
      const title = [...itemTitlesAt(run, address, runTexts, true), titleOfStep(texts, step)].join(": ");
      if (!rows.length) continue;
      if (step.repeat)
        review.push({
          address,
          item,
          title: `${title}: ${titleOfItem(runTexts.ofItem(visit, item), step, item + 1)}`,
          rows,
        });
      else review.push({ address, title, rows });
    }
  }
  return { title: titleOf(request, wizard), review, texts: runTexts };
}

/** A mail's texts may lie in a bundle or a view, so any choice's label may be needed. */
function quotedByMail({ finishers, steps }: Wizard): string[] {
  if (!finishers.some(({ finisher }) => finisher.name === "email")) return [];
  return everyStep(steps).flatMap(([, { definition }]) => Object.keys(definition.options ?? {}));
}

type Wordings = Pick<WizardTexts, "translator" | "scopes">;

function wordingOf({ translator, scopes }: Wordings, ...keys: (string | undefined)[]): string | undefined {
  const known = keys.find((key) => key && translator.find(key, scopes) !== undefined);
  return known === undefined ? undefined : translator.t(known, [], scopes);
}

export function titleOf(texts: Wordings, { name, definition: { title } }: Wizard): string {
  return wordingOf(texts, "wizard.title", title) ?? title ?? prettify(name.slice(name.lastIndexOf("/") + 1));
}

export function stepTitleOf(texts: Wordings, { name, definition: { title } }: Step): string {
  return wordingOf(texts, `steps.${name}.title`, title) ?? title ?? prettify(name);
}

/** For a submission that was stored with no review. Today's definition gives what labels it can, and nothing is left out. */
export function reviewOfAnswers(answers: Values, wizard: Wizard | undefined, texts: WizardTexts): ReviewSection[] {
  const rest = new Map(Object.entries(answers));
  const review: ReviewSection[] = [];
  for (const step of wizard?.steps ?? []) {
    const { name: address, form } = step;
    const title = stepTitleOf(texts, step);
    const rowsOfItem = (values: Values): ReviewRow[] =>
      Object.entries(values).flatMap(([name, value]) => rowsOfValue(texts, name, form.fields[name], value));
    const items = rest.get(address);
    if (step.repeat && Array.isArray(items) && items.every(isRecord)) {
      rest.delete(address);
      review.push(
        ...items.map((values, item) => ({ address, item, title: `${title} ${item + 1}`, rows: rowsOfItem(values) })),
      );
    } else if (!step.repeat) {
      const own = Object.keys(form.fields).filter((name) => rest.delete(name));
      review.push({ address, title, rows: rowsOfItem(Object.fromEntries(own.map((name) => [name, answers[name]]))) });
    }
  }
  const rows = [...rest].flatMap(([name, value]) => rowsOfValue(texts, name, undefined, value));
  review.push({ address: null, title: texts.translator.t("awning.submission.otherAnswers"), rows });
  return review.filter((section) => section.rows.length);
}

const isFile = (value: unknown): value is Values =>
  isRecord(value) && Object.keys(value).sort().join() === "id,name,size,type";

function rowsOfValue(
  texts: WizardTexts,
  name: string,
  field: PreparedField | undefined,
  value: unknown,
  label = texts.translator.label(bareName(name), texts.scopes, field?.options.label),
): ReviewRow[] {
  const isSingle = (each: unknown): boolean => typeof each !== "object" || each === null || isFile(each);
  const values = Array.isArray(value) ? value : [value];
  if (values.every(isSingle)) {
    const parts = values.filter((each) => each !== null).map((each) => partOf(texts, name, field?.item ?? field, each));
    return [{ name, label, parts }];
  }
  if (Array.isArray(value))
    return value.flatMap((each, at) => rowsOfValue(texts, `${name}[${at}]`, field?.item, each, `${label} ${at + 1}`));
  return Object.entries(value as Values).flatMap(([key, each]) => {
    const member = field?.fields?.[key];
    const own = member ? texts.translator.label(bareName(`${name}.${key}`), texts.scopes, member.options.label) : key;
    return rowsOfValue(texts, `${name}.${key}`, member ?? field?.item, each, `${label}: ${own}`);
  });
}

/** Only a choice and a tick get today's wording. Another value may have been of another type, so it stays as stored. */
function partOf(
  texts: WizardTexts,
  name: string,
  field: PreparedField | undefined,
  value: unknown,
): ReviewRow["parts"][number] {
  if (isFile(value)) return { text: String(value.name), file: String(value.id) };
  if (typeof value === "boolean" && field?.type === "boolean") return { text: texts.format(field, value) };
  const choice = field?.choices?.find((each) => each.value === String(value));
  const label = choice && (wordingOf(texts, `${bareName(name)}.${choice.value}`, choice.label) ?? choice.label);
  return { text: label ?? String(value) };
}
