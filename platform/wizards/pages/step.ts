import { isResolution, type Resolution, type FormState } from "../../actions/controller.js";
import { merged } from "../../support/merged.js";
import type { StepContext } from "../declare.js";
import { drawnQuestions } from "../runs/answers.js";
import { choicesOf } from "../runs/choices.js";
import { changeMark, isFinishingStep, mayFinish, pageBefore } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { itemIdOf } from "../runs/posted.js";
import { acceptedEntry, shownEntry } from "../runs/progress.js";
import type { Reading } from "../runs/reading.js";
import type { Query, Run } from "../runs/run.js";
import type { Step } from "../wizard.js";
import { type Filling, fillingOfItem, fillingOfPost, keptFilesOf } from "./filling.js";
import { buttonsOf, drawFrame, type Failure } from "./frame.js";
import { repeatOf } from "./repeat.js";
import { readable, textsOfPage, titleOfSection } from "./wording.js";

export interface FailedPost {
  readonly reading: Reading;
  readonly id: number;
  readonly status: number | undefined;
  /** The files to list, where the run has not taken those of the post. */
  readonly files?: FormState["files"];
}

/** A step's page. Nothing is loaded for it until the post's transaction has ended. */
export function stepPage(run: Run, visit: Visit, failed?: FailedPost | Failure): Resolution {
  return { execute: () => drawStep(run, visit, failed) };
}

async function drawStep(run: Run, visit: Visit, failed: FailedPost | Failure | undefined): Promise<Resolution | void> {
  const { wizard, request } = run;
  const { step } = visit;
  const state = run.progress.steps.get(step.name);
  const posted = failed && "reading" in failed ? failed : undefined;
  const id = posted?.id ?? (failed && state?.problems?.item) ?? itemIdOf(run, visit);
  const occasion = run.occasionOf(step);
  const filling = posted ? fillingOfPost(posted.reading) : await fillingOfItem(run, occasion, state, id);
  request.showForm(formStateOf(run, step, id, filling, failed));

  const { model: loadModel, options, view = "wizard-step" } = step.definition;
  const { earlier: answers } = occasion;
  const model = loadModel && (await loadModel(run.contextWith<StepContext>({ form: filling.values, answers })));
  if (isResolution(model)) return model;
  const questions = drawnQuestions(step, answers);
  const choices =
    options &&
    (await choicesOf(
      run,
      occasion,
      filling.values,
      questions.map(({ name }) => name),
    ));
  const secrets = acceptedEntry(state, id)?.secrets ?? {};
  const fields = questions.map(({ name, as, isFollowUp }) => {
    const hint = secrets[name] && request.context.t("awning.wizard.passwordKept");
    return { name, as, isFollowUp, hint, options: choices?.get(name) };
  });
  const { title = readable(step.name), text, button } = textsOfPage(request, `steps.${step.name}`, step.definition);
  const about = merged(buttonsOfStep(run, visit, button), {
    name: step.name,
    title,
    fields,
    end: step.end,
    options: Object.fromEntries(choices ?? []),
    repeat: step.repeat && (await repeatOf(run, visit, id, posted !== undefined)),
  });
  const progress = step.end ? undefined : progressOf(run, visit);
  const data = merged(model, { model, answers, step: about });
  return drawFrame(wizard, request, { view, heading: title, text, progress, data, status: failed?.status });
}

function formStateOf(
  run: Run,
  step: Step,
  id: number,
  filling: Filling,
  failed: FailedPost | Failure | undefined,
): FormState {
  const { values, typed, exact, locale, errors = [] } = filling;
  const query = merged(changeMark(run.request), step.repeat && itemMark(run, step, id));
  const listed = failed && "files" in failed ? failed.files : undefined;
  return {
    values,
    typed,
    exact,
    locale,
    form: step.form,
    scopes: run.request.scopes,
    errors: failed && "errors" in failed ? [...errors, ...failed.errors] : errors,
    files: listed ?? keptFilesOf(run, shownEntry(run.progress.steps.get(step.name), id)),
    // In the address and in the body, for a client that sends only one of them back.
    hidden: Object.entries(query).map(([name, value]) => [name, String(value)]),
    url: ({ event }) => run.urlOf(step.name, event ? merged(query, { _eventName: event }) : query),
  };
}

function itemMark({ progress }: Run, step: Step, id: number): Query {
  return acceptedEntry(progress.steps.get(step.name), id) ? { _item: id } : { _item: id, _new: 1 };
}

function buttonsOfStep(run: Run, visit: Visit, caption: string | undefined): object {
  const event = isFinishingStep(run, visit.step.name) ? "finish" : "next";
  const canGoBack = pageBefore(run, visit) !== undefined;
  const buttons = buttonsOf(
    run.wizard,
    event,
    caption ?? run.request.context.t(mayFinish(run, visit) ? "awning.wizard.finish" : "awning.wizard.next"),
    canGoBack,
  );
  return visit.step.end ? merged(buttons, { canSave: false }) : buttons;
}

function progressOf({ wizard, request, path }: Run, visit: Visit): object | undefined {
  const { section } = visit.step;
  const visits = section === undefined ? path.visits : path.visits.filter(({ step }) => step.section === section);
  const number = visits.indexOf(visit) + 1;
  const total = visits.length + (wizard.review && section === undefined ? 1 : 0);
  return {
    number,
    total,
    section: section && titleOfSection(wizard, request, section),
    isShown: number > 0 && total > 1,
  };
}
