// The answers that a step works out, as its own page shows them.
import type { Values } from "../../forms/form.js";
import type { Html } from "../../support/html.js";
import type { Step } from "../definition/wizard.js";
import { askedValues } from "../engine/answers.js";
import type { Visit } from "../engine/path.js";
import { acceptedEntry, shownEntry } from "../engine/progress.js";
import type { ShownRun } from "./page.js";
import { labelsOf, rowsOf } from "./rows.js";
import type { Texts } from "./texts.js";

export interface ShownResult {
  readonly name: string;
  readonly label: string;
  readonly hint: string | Html | undefined;
  readonly text: string;
}

/** One that reads the page's own inputs is left out, until the item's answers as they are shown have been accepted. */
export function resultsOf(
  { progress }: ShownRun,
  { step, address }: Visit<Step>,
  page: {
    readonly id: number;
    readonly isReturned: boolean;
    readonly answers: Values;
    readonly inputs: { values: Values };
  },
): Values {
  const computed = step.questions.filter(({ compute }) => compute);
  if (!computed.length) return {};
  const state = progress.steps.get(address);
  const accepted = acceptedEntry(state, page.id);
  const isAccepted = !page.isReturned && accepted !== undefined && accepted === shownEntry(state, page.id);
  const values = askedValues(step, page.inputs.values, page.answers);
  const known = computed.filter(({ name, isFollowUp }) => Object.hasOwn(values, name) && (isAccepted || !isFollowUp));
  return Object.fromEntries(known.map(({ name }) => [name, values[name]]));
}

export async function shownResults(
  run: ShownRun,
  visit: Visit<Step>,
  results: Values,
  texts: Texts,
): Promise<ShownResult[]> {
  const isToCome = ({ when, isFollowUp }: Step["questions"][number]): boolean => isFollowUp === true && !when;
  const shown = visit.step.questions.filter(
    (question) =>
      question.compute && question.as !== "hidden" && (Object.hasOwn(results, question.name) || isToCome(question)),
  );
  if (!shown.length) return [];
  const labels = labelsOf(run.request, visit.step, texts);
  const found = [];
  for (const { name } of shown) {
    const [row] = Object.hasOwn(results, name) ? await rowsOf(run, visit, { [name]: results[name] }, texts) : [];
    const text = row?.parts[0]?.text ?? run.request.context.t("awning.wizard.compute.later");
    found.push({ name, label: labels.label(name), hint: labels.hint(name), text });
  }
  return found;
}
