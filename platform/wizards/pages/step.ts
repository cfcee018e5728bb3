import type { FormState, Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import type { Step } from "../definition/wizard.js";
import { shownQuestions } from "../engine/answers.js";
import { isFinishingStep, mayFinish, pageBefore } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { acceptedEntry } from "../engine/progress.js";
import {
  buttonsOf,
  changeMark,
  formStateOf,
  type OtherRun,
  type PageQuery,
  renderPage,
  type ShownRun,
  textsOfPage,
  titleOfItem,
  titleOfSection,
  titleOfStep,
} from "./page.js";
import { rowsOf, shortened } from "./rows.js";

/** What the inputs of a step show. */
export type StepInputs = Pick<FormState, "values" | "typed" | "exact" | "errors" | "locale" | "files">;

export interface StepPage {
  /** The item that the form is for. */
  readonly id: number;
  readonly inputs: StepInputs;
  /** The answers of the steps before. */
  readonly answers: Values;
  readonly model: object | undefined;
  readonly status: number | undefined;
  /** The inputs hold a post that was not taken. */
  readonly isReturned: boolean;
  readonly others: readonly OtherRun[] | undefined;
}

const LISTED_ANSWERS = 3;
const LONGEST_LISTED_ANSWER = 100;

export async function renderStep(run: ShownRun, visit: Visit<Step>, page: StepPage): Promise<Resolution> {
  const { wizard, request } = run;
  const { step, address } = visit;
  const { id, inputs, answers, model, status, others } = page;
  const questions = shownQuestions(step.questions, answers);
  const names = questions.map(({ name }) => name);
  const choices = await run.choicesOf(visit, inputs.values, names);
  const accepted = acceptedEntry(run.progress.steps.get(address), id);
  const fields = questions.map(({ name, as, isFollowUp }) => {
    const hint = accepted?.secrets?.[name] && request.context.t("awning.wizard.passwordKept");
    return { name, as, isFollowUp, hint, options: choices.get(name) };
  });
  const {
    title = titleOfStep(request, step),
    text,
    button,
  } = textsOfPage(request, `steps.${step.name}`, step.definition);
  const about = {
    ...buttonsOfStep(run, visit, button),
    name: step.name,
    title,
    fields,
    end: step.end,
    options: Object.fromEntries(choices),
    repeat: step.repeat && (await listOf(run, visit, page)),
  };
  const query: PageQuery = {
    ...changeMark(request),
    ...(step.repeat && (accepted ? { _item: id } : { _item: id, _new: 1 })),
  };
  const form = formStateOf(request, "", {
    ...inputs,
    form: step.form,
    // In the URL and in the body, for a client that sends only one of them back.
    hidden: [...Object.entries(query).map(([name, value]) => [name, String(value)] as const), ...run.hiddenInputs],
    url: ({ event }) => run.urlOf(address, { ...query, _eventName: event || undefined }),
  });
  return renderPage(wizard, request, {
    view: step.definition.view ?? "wizard-step",
    heading: title,
    text,
    progress: step.end || run.isPartial ? undefined : stepCountOf(run, visit),
    data: { ...model, model, answers, step: about },
    status,
    form,
    others,
  });
}

function buttonsOfStep(run: ShownRun, visit: Visit, caption: string | undefined): object {
  const event = isFinishingStep(run, visit.address) ? "finish" : "next";
  const button = caption ?? run.request.context.t(`awning.wizard.${mayFinish(run, visit) ? "finish" : "next"}`);
  const buttons = buttonsOf(run.wizard, event, button, pageBefore(run, visit) !== undefined);
  return visit.step.end ? { ...buttons, canSave: false } : buttons;
}

function stepCountOf(run: ShownRun, visit: Visit<Step>): object {
  const { section } = visit.step;
  const visits = run.path.visits.filter(({ step }) => step.section === section);
  const number = visits.indexOf(visit) + 1;
  const total = visits.length + (run.wizard.review && section === undefined ? 1 : 0);
  return { number, total, section: section && titleOfSection(run, section), isShown: number > 0 && total > 1 };
}

/** What a repeated step's page says of its list, and of the item that its form is for. */
async function listOf(run: ShownRun, visit: Visit<Step>, { id, isReturned }: StepPage): Promise<object> {
  const { request } = run;
  const { step, address, items } = visit;
  const { min = 0, max = Infinity } = step.repeat ?? {};
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    const parts = (values ? await rowsOf(run, visit, values) : []).flatMap((row) => row.parts);
    const texts = parts.slice(0, LISTED_ANSWERS).map(({ text }) => shortened(text, LONGEST_LISTED_ANSWER));
    listed.push({
      id: entry.id,
      title: titleOfItem(request, step, index + 1),
      summary: texts.join(", "),
      url: run.urlOf(address, { _item: entry.id, ...changeMark(request) }),
      isCurrent: entry.id === id,
    });
  }
  const index = items.findIndex(({ entry }) => entry.id === id);
  const hasRoom = items.length < max;
  return {
    items: listed,
    title: titleOfItem(request, step, index < 0 ? items.length + 1 : index + 1),
    hasInputs: index >= 0 || hasRoom || isReturned,
    isOptional: index < 0 && items.length >= min,
    canAdd: hasRoom,
  };
}
