import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { html } from "../../support/html.js";
import { decidedMembers } from "../definition/conditional-members.js";
import type { Step } from "../definition/wizard.js";
import { shownQuestions } from "../engine/answers.js";
import { unansweredItemAround } from "../engine/items.js";
import { isFinishingStep, mayFinish, pageBefore } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { acceptedEntry } from "../engine/progress.js";
import { type RunTexts, textsOfRun } from "./answer-texts.js";
import { contentOfStep, leadOf } from "./content.js";
import { itemTitlesAt, loopListOf, removalPage } from "./loop.js";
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
import { resultsOf, shownResults } from "./results.js";
import { labelsOf, rowsOf, type StepLabels, summaryOf } from "./rows.js";
import { textsOfPage, titleOfItem, titleOfSection, titleOfStep } from "./texts.js";
import { secretMarksOf } from "./typed-text.js";
import { formOnPage, inputNameOf, type StepInputs } from "./under.js";
import { wordingOfStep } from "./wording.js";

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

export async function renderStep(run: ShownRun, visit: Visit<Step>, page: StepPage): Promise<Resolution> {
  const { wizard, request } = run;
  const { step, address } = visit;
  const { id, inputs, answers, model, status, others } = page;
  const questions = shownQuestions(step.questions, answers);
  const names = questions.map(({ name }) => name);
  const choices = await run.choicesOf(visit, inputs.values, names);
  const accepted = acceptedEntry(run.progress.steps.get(address), id);
  const runTexts = await textsOfRun(run);
  const removal = step.steps && removalPage(run, visit, runTexts);
  if (removal) return removal;
  const results = resultsOf(run, visit, page);
  const texts = runTexts.at(visit, results);
  const { title: ownTitle, text, content, button } = textsOfPage(texts, `steps.${step.name}`, step.definition);
  const lone = loneQuestionOf(step, questions, ownTitle, labelsOf(request, step, texts));
  const title = lone?.label ?? titleOfStep(texts, step);
  const headingInForm = lone !== undefined && wizard.takesHeadingInForm;
  const blocks = contentOfStep(
    step,
    texts,
    questions,
    answers,
    { ...inputs.values, ...results },
    await shownResults(run, visit, results, texts),
  );
  const fields = questions.map(({ name, as, isFollowUp }) => {
    const hint = accepted?.secrets?.[name] && request.context.t("awning.wizard.passwordKept");
    const field = {
      name: inputNameOf(step, name),
      as,
      isFollowUp,
      hint,
      options: choices.get(name),
      before: blocks.before.get(name) ?? [],
    };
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
    repeat: step.steps
      ? await loopListOf(run, visit, runTexts)
      : step.repeat && (await listOf(run, visit, page, runTexts)),
  };
  const newItemIn = run.isPartial ? request.input.text("_newItem") : unansweredItemAround(run.progress, address)?.loop;
  const query: PageQuery = {
    ...changeMark(request),
    ...(step.repeat && !step.steps && (accepted ? { _item: id } : { _item: id, _new: 1 })),
    ...(step.steps && { _loop: 1 }),
    ...(newItemIn && { _newItem: newItemIn }),
  };
  const form = formStateOf(request, "", {
    ...formOnPage(step, inputs),
    wording: wordingOfStep(texts, step),
    decided: new Map([...decidedMembers(step, answers)].map(([name, isAsked]) => [inputNameOf(step, name), isAsked])),
    // In the URL and in the body, for a client that sends only one of them back.
    hidden: [
      ...Object.entries(query).map(([name, value]) => [name, String(value)] as const),
      ...secretMarksOf(step),
      ...run.hiddenInputs,
    ],
    url: ({ event }) => run.urlOf(address, { ...query, _eventName: event || undefined }),
  });
  return renderPage(wizard, request, {
    view: step.definition.view ?? (step.steps ? "wizard-loop" : "wizard-step"),
    heading: title,
    text,
    content,
    headingInForm,
    progress: step.end || run.isPartial ? undefined : progressOf(run, visit, runTexts),
    data: { ...model, model, answers: { ...answers, ...results }, step: about },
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

function progressOf(run: ShownRun, visit: Visit<Step>, runTexts: RunTexts): object {
  const { step, address } = visit;
  const { number, total } = stepCountOf(run.wizard, address);
  const captions = [
    step.section && titleOfSection(runTexts.at(visit), step.section),
    ...itemTitlesAt(run, address, runTexts),
  ];
  return {
    number,
    total,
    section: captions.filter(Boolean).join(" · ") || undefined,
    isShown: number > 0 && total > 1,
  };
}

/** The question whose label is the page's heading: the only one, apart from its follow-ups, under no other title. */
function loneQuestionOf(
  step: Step,
  questions: Step["questions"],
  title: string | undefined,
  labels: StepLabels,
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
    const rows = values ? await rowsOf(run, visit, values, texts) : [];
    const title = titleOfItem(runTexts.ofItem(visit, index), step, index + 1);
    listed.push({
      id: entry.id,
      title,
      summary: summaryOf(rows, title),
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
