import type { FormState, Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { html } from "../../support/html.js";
import type { PageForm } from "../../views/page.js";
import type { Step } from "../definition/wizard.js";
import { shownQuestions } from "../engine/answers.js";
import { isFinishingStep, mayFinish, pageBefore } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { acceptedEntry } from "../engine/progress.js";
import { type RunTexts, textsOfRun } from "./answer-texts.js";
import { contentOfStep, leadOf } from "./content.js";
import {
  buttonsOf,
  changeMark,
  formStateOf,
  type OtherRun,
  type PageQuery,
  renderPage,
  type ShownRun,
  stepCountOf,
} from "./page.js";
import { labelsOf, rowsOf, shortened } from "./rows.js";
import { type Texts, textsOfPage, titleOfItem, titleOfSection, titleOfStep } from "./texts.js";
import { wordingOfStep } from "./wording.js";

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
  const runTexts = await textsOfRun(run);
  const texts = runTexts.at(visit, computedOf(step, answers));
  const { title: ownTitle, text, content, button } = textsOfPage(texts, `steps.${step.name}`, step.definition);
  const lone = loneQuestionOf(step, questions, ownTitle, labelsOf(request, step, texts));
  const title = lone?.label ?? titleOfStep(texts, step);
  const headingInForm = lone !== undefined && wizard.takesHeadingInForm;
  const blocks = contentOfStep(step, texts, questions, answers, inputs.values);
  const fields = questions.map(({ name, as, isFollowUp }) => {
    const hint = accepted?.secrets?.[name] && request.context.t("awning.wizard.passwordKept");
    const field = { name, as, isFollowUp, hint, options: choices.get(name), before: blocks.before.get(name) ?? [] };
    if (name !== lone?.name) return field;
    // A layout that writes the heading itself has shown the question already.
    if (!headingInForm) return { ...field, label: html`<span class="visually-hidden">${title}</span>` };
    return { ...field, heading: true, content: leadOf(text, content) };
  });
  const about = {
    ...buttonsOfStep(run, visit, button),
    name: step.name,
    title,
    fields,
    after: blocks.after,
    end: step.end,
    options: Object.fromEntries(choices),
    repeat: step.repeat && (await listOf(run, visit, page, runTexts)),
  };
  const query: PageQuery = {
    ...changeMark(request),
    ...(step.repeat && (accepted ? { _item: id } : { _item: id, _new: 1 })),
  };
  const form = formStateOf(request, "", {
    ...inputs,
    form: step.form,
    wording: wordingOfStep(texts, step),
    // In the URL and in the body, for a client that sends only one of them back.
    hidden: [...Object.entries(query).map(([name, value]) => [name, String(value)] as const), ...run.hiddenInputs],
    url: ({ event }) => run.urlOf(address, { ...query, _eventName: event || undefined }),
  });
  return renderPage(wizard, request, {
    view: step.definition.view ?? "wizard-step",
    heading: title,
    text,
    content,
    headingInForm,
    progress: step.end || run.isPartial ? undefined : progressOf(run, visit, texts),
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

function progressOf({ wizard }: ShownRun, { step, address }: Visit<Step>, texts: Texts): object {
  const { number, total } = stepCountOf(wizard, address);
  return {
    number,
    total,
    section: step.section && titleOfSection(texts, step.section),
    isShown: number > 0 && total > 1,
  };
}

/** The values that a step works out, which are among the answers that its page gets. */
function computedOf({ questions }: Step, answers: Values): Values {
  const own = questions.filter(({ name, compute }) => compute && name in answers);
  return Object.fromEntries(own.map(({ name }) => [name, answers[name]]));
}

/** The question whose label is the page's heading: the only one, apart from its follow-ups, under no other title. */
function loneQuestionOf(
  step: Step,
  questions: Step["questions"],
  title: string | undefined,
  labels: PageForm,
): { name: string; label: string } | undefined {
  const [first, ...others] = questions.filter(({ as }) => as !== "hidden");
  if (!first || step.repeat || step.definition.view || others.some(({ isFollowUp }) => !isFollowUp)) return undefined;
  const label = labels.label(first.name);
  return !first.isFollowUp && (title ?? label) === label ? { name: first.name, label } : undefined;
}

/** What a repeated step's page says of its list, and of the item that its form is for. */
async function listOf(
  run: ShownRun,
  visit: Visit<Step>,
  { id, isReturned }: StepPage,
  runTexts: RunTexts,
): Promise<object> {
  const { request } = run;
  const { step, address, items } = visit;
  const { min = 0, max = Infinity } = step.repeat ?? {};
  const texts = runTexts.at(visit);
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    const parts = (values ? await rowsOf(run, visit, values, texts) : []).flatMap((row) => row.parts);
    const title = titleOfItem(runTexts.ofItem(visit, index), step, index + 1);
    const shown = parts.filter(({ text }) => text !== title).slice(0, LISTED_ANSWERS);
    listed.push({
      id: entry.id,
      title,
      summary: shown.map(({ text }) => shortened(text, LONGEST_LISTED_ANSWER)).join(", "),
      url: run.urlOf(address, { _item: entry.id, ...changeMark(request) }),
      isCurrent: entry.id === id,
    });
  }
  const index = items.findIndex(({ entry }) => entry.id === id);
  const { repeat } = step.definition;
  const hasRoom = items.length < max;
  return {
    items: listed,
    heading: texts.text(`steps.${step.name}.heading`, typeof repeat === "object" ? repeat.heading : undefined),
    title: listed[index]?.title ?? titleOfItem(runTexts.ofItem(visit, index), step, items.length + 1, false),
    hasInputs: index >= 0 || hasRoom || isReturned,
    isOptional: index < 0 && items.length >= min,
    canAdd: hasRoom,
  };
}
