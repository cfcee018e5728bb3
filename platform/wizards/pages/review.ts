import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { answersOf, type Visit } from "../runs/path.js";
import type { Run } from "../runs/run.js";
import { buttonsOf, buttonsOnly, drawFrame, type Failure } from "./frame.js";
import { rowsOf } from "./summary.js";
import { textsOfPage, titleOfItem, titleOfStep } from "./wording.js";

const SEEN = "wizard-review";

/** Changes whenever what the review shows does. */
function shownOf({ id, path }: Run): string {
  const shown = path.visits.map(({ step, items }) => [
    step.name,
    items.map(({ entry, values = {} }) => [
      Object.keys(values),
      entry.values && entry.stamp === step.stamp ? values : entry,
    ]),
  ]);
  return id + JSON.stringify(shown);
}

/** Whether the review that was marked `seen`, under any of the secrets, showed the answers as they are now. */
export function isAsSeen(run: Run, seen: string): boolean {
  return run.request.keys.hasMark(shownOf(run), seen, SEEN);
}

export function reviewPage(run: Run, failure?: Failure): Resolution {
  return { execute: () => drawReview(run, failure) };
}

async function drawReview(run: Run, failure: Failure | undefined): Promise<Resolution | void> {
  const { wizard, request, path } = run;
  const steps = [];
  for (const visit of path.visits) {
    const answered = await answeredOf(run, visit);
    if (visit.step.repeat || answered.items[0]?.rows.length) steps.push(answered);
  }
  // It travels in an address, where a plain hash would let short answers be guessed.
  const seen = run.request.keys.mark(shownOf(run), SEEN);
  const url = run.urlOf(wizard.pages.review, { _seen: seen });
  request.showForm(buttonsOnly(request, url, { errors: failure?.errors, hidden: [["_seen", seen]] }));
  const { title, text, button } = textsOfPage(request, "review", wizard.review);
  const buttons = buttonsOf(wizard, "finish", button ?? request.context.t("awning.wizard.finish"), true);
  const total = path.visits.length + 1;
  return drawFrame(wizard, request, {
    view: wizard.review?.view ?? "wizard-review",
    heading: title ?? request.context.t("awning.wizard.review.title"),
    text,
    progress: wizard.sections.size ? undefined : { number: total, total, isShown: true },
    data: { answers: answersOf(path), review: { steps, ...buttons } },
    status: failure?.status,
  });
}

async function answeredOf(run: Run, { step, items }: Visit) {
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    listed.push({
      title: step.repeat && titleOfItem(run.request, step, index + 1),
      url: run.urlOf(step.name, { _change: 1, _item: step.repeat && entry.id }),
      rows: await rowsOf(run, step, values as Values),
    });
  }
  const url = run.urlOf(step.name, { _change: 1 });
  return {
    name: step.name,
    title: titleOfStep(run.request, step),
    repeats: step.repeat !== undefined,
    url,
    items: listed,
  };
}
