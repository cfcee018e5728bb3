import type { Call } from "../../actions/call.js";
import { isResolution, type Resolution } from "../../actions/context.js";
import type { FormState } from "../../actions/pages/form-state.js";
import type { StepContext } from "../declare.js";
import { drawnQuestions } from "../runs/answers.js";
import { choicesOf } from "../runs/choices.js";
import { isFinishingStep, pageBefore } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { itemIdOf } from "../runs/posted.js";
import { acceptedEntry, shownEntry } from "../runs/progress.js";
import type { Reading } from "../runs/reading.js";
import type { Query, Run } from "../runs/run.js";
import type { Step, Wizard } from "../wizard.js";
import { fillingOfItem, fillingOfPost, keptFilesOf } from "./filling.js";
import { buttonsOf, drawFrame, type Failure, readable, textsOfPage, wordingOf } from "./frame.js";
import { rowsOf } from "./summary.js";

export interface FailedPost {
  readonly reading: Reading;
  readonly id: number;
  readonly status: number | undefined;
  /** The files to list, where the run has not taken those of the post. */
  readonly files?: FormState["files"];
}

/** A change link marks its address, and the mark is carried along until the person is back at the review. */
export function changeMark({ input }: Call): Query {
  return input.has("_change") ? { _change: 1 } : {};
}

export function titleOfStep(call: Call, { name, definition }: Step): string {
  return wordingOf(call, `steps.${name}.title`, definition.title) ?? readable(name);
}

export function titleOfItem(call: Call, step: Step, number: number): string {
  const noun = wordingOf(call, `steps.${step.name}.item`, step.repeat?.title) ?? call.t("awning.wizard.item");
  return call.t("awning.wizard.numbered", noun, number);
}

export function titleOfSection({ definition }: Wizard, call: Call, section: string): string {
  return wordingOf(call, `sections.${section}.title`, definition.sections?.[section]?.title) ?? readable(section);
}

/** A step's page. Nothing is loaded for it until the post's transaction has ended. */
export function stepPage(run: Run, visit: Visit, failed?: FailedPost | Failure): Resolution {
  return { execute: () => drawStep(run, visit, failed) };
}

async function drawStep(run: Run, visit: Visit, failed: FailedPost | Failure | undefined): Promise<Resolution | void> {
  const { wizard, call } = run;
  const { step } = visit;
  const state = run.progress.steps.get(step.name);
  const posted = failed && "reading" in failed ? failed : undefined;
  const id = posted?.id ?? (failed && state?.problems?.item) ?? itemIdOf(run, visit);
  const occasion = run.occasionOf(step);
  const filling = posted ? fillingOfPost(posted.reading) : await fillingOfItem(run, occasion, state, id);
  const query = { ...changeMark(call), ...(step.repeat && { _item: id }) };
  call.formState = {
    ...filling,
    errors: [...(filling.errors ?? []), ...(failed && "errors" in failed ? failed.errors : [])],
    form: step.form,
    scopes: call.action.scopes,
    files: posted?.files ?? keptFilesOf(run, shownEntry(state, id)),
    hidden: Object.entries(query).map(([name, value]) => [name, String(value)]),
    url: ({ event }) => run.urlOf(step.name, { ...query, _eventName: event }),
  };

  const { earlier: answers } = occasion;
  const model = await step.definition.model?.(run.contextWith<StepContext>({ form: filling.values, answers }));
  if (isResolution(model)) return model;
  const questions = drawnQuestions(step, answers);
  const choices = await choicesOf(
    run,
    occasion,
    filling.values,
    questions.map(({ name }) => name),
  );
  const secrets = acceptedEntry(state, id)?.secrets;
  const fields = questions.map(({ name, as, isFollowUp }) => {
    const hint = secrets?.[name] && call.t("awning.wizard.passwordKept");
    return { name, as, isFollowUp, hint, options: choices.get(name) };
  });
  const { title = readable(step.name), text, button } = textsOfPage(call, `steps.${step.name}`, step.definition);
  const event = isFinishingStep(run, step.name) ? "finish" : "next";
  const about = {
    name: step.name,
    title,
    fields,
    end: step.end,
    options: Object.fromEntries(choices),
    ...buttonsOf(wizard, event, button ?? call.t(`awning.wizard.${event}`), pageBefore(run, visit) !== undefined),
    ...(step.end && { canSave: false }),
    repeat: step.repeat && (await repeatOf(run, visit, id, posted !== undefined)),
  };
  return drawFrame(wizard, call, {
    view: step.definition.view ?? "wizard-step",
    heading: title,
    text,
    progress: step.end ? undefined : progressOf(run, visit),
    data: { model, ...model, answers, step: about },
    status: failed?.status,
  });
}

function progressOf({ wizard, call, path }: Run, visit: Visit): object | undefined {
  const { section } = visit.step;
  const visits = section === undefined ? path.visits : path.visits.filter(({ step }) => step.section === section);
  const number = visits.indexOf(visit) + 1;
  const total = visits.length + (wizard.review && section === undefined ? 1 : 0);
  return { number, total, section: section && titleOfSection(wizard, call, section), isShown: number > 0 && total > 1 };
}

async function repeatOf(run: Run, { step, items }: Visit, id: number, hasFailed: boolean): Promise<object> {
  const { call } = run;
  const { min = 0, max = Infinity } = step.repeat ?? {};
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    const rows = values ? await rowsOf(run, step, values) : [];
    listed.push({
      id: entry.id,
      title: titleOfItem(call, step, index + 1),
      summary: rows
        .flatMap(({ parts }) => parts.map(({ text }) => text))
        .slice(0, 3)
        .join(", "),
      url: run.urlOf(step.name, { ...changeMark(call), _item: entry.id }),
      isCurrent: entry.id === id,
    });
  }
  const index = items.findIndex(({ entry }) => entry.id === id);
  const hasRoom = items.length < max;
  return {
    items: listed,
    title: titleOfItem(call, step, index < 0 ? items.length + 1 : index + 1),
    hasInputs: index >= 0 || hasRoom || hasFailed,
    isOptional: index < 0 && items.length >= min,
    canAdd: hasRoom,
  };
}
