// What a post does on a loop's own page, and which item a post from inside a loop belongs to.
import type { Resolution } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import { localizableError } from "../../support/message.js";
import { countErrors } from "../analysis/stats.js";
import type { Step } from "../definition/wizard.js";
import { beginItems, isAnswered, newItemId, removedItemAround } from "../engine/items.js";
import type { Visit } from "../engine/path.js";
import { removeItem, stateOf } from "../engine/progress.js";
import { itemPrefix, itemsAround } from "../engine/steps.js";
import { changeMark } from "../pages/page.js";
import { countError, goOn, repeatsEntry } from "./answer.js";
import { boundList, runChecks } from "./checks.js";
import type { Run } from "./run.js";
import { stepPage } from "./step-form.js";

/** `add` only leads to the new item's first page, so a double click adds nothing twice. */
export async function addItem(run: Run, visit: Visit<Step>): Promise<Resolution> {
  const { wizard, request, progress } = run;
  const { step, address, items } = visit;
  const { max = Infinity } = step.repeat ?? {};
  if (items.length >= max)
    return refuse(run, visit, [{ field: null, message: localizableError("awning.wizard.tooMany", max) }]);
  const prefix = itemPrefix(address, newItemId(progress, address));
  run.opening = prefix;
  const first = (await run.findPath()).path.visits.find((each) => each.address.startsWith(prefix));
  if (first) return run.saveAndGoTo(first.address, changeMark(request));
  // Every step of the item is skipped, so there is nothing to wait for.
  beginItems(wizard.steps, progress, prefix);
  return (await run.findPath()).saveAndGoTo(address, changeMark(request));
}

export async function removeNamedItem(run: Run, { address }: Visit<Step>): Promise<Resolution> {
  const named = run.request.input.text("remove") ?? "";
  if (/^\d+$/.test(named)) removeItem(run.progress, address, Number(named));
  stateOf(run.progress, address).problems = undefined;
  return (await run.findPath()).saveAndGoTo(address, changeMark(run.request));
}

/** `next`: goes on if there are enough items, all are finished, and the loop's own checks pass. */
export async function leaveLoop(run: Run, visit: Visit<Step>): Promise<Resolution> {
  const { step, items } = visit;
  const unfinished = items.some(({ values }) => !values) && localizableError("awning.wizard.loop.unfinished");
  const message = unfinished || countError(step, items.length);
  if (message) return refuse(run, visit, [{ field: null, message }]);
  const list = await boundList(
    run,
    visit,
    items.map(({ values }) => values),
  );
  const diversion = await runChecks(run, visit, list, 0);
  if (list.errors.size) return refuse(run, visit, list.errors.all);
  if (!diversion) return goOn(run, visit, false);
  await run.save();
  return diversion;
}

async function refuse(run: Run, visit: Visit<Step>, errors: readonly FormError[]): Promise<Resolution> {
  const state = Object.assign(stateOf(run.progress, visit.address), { problems: undefined });
  countErrors(visit.step, state, errors);
  await run.save();
  const shown = errors.map((error) => ({ ...error, field: null }));
  return stepPage(run, visit, { status: run.request.errorStatus, errors: shown });
}

/**
 * The address that a post is for. The first page of a new item names its loop in `_newItem`, and another post may have
 * taken its id since. It repeats that item if it says the same, as a double click does. Otherwise it begins one more,
 * and replaces none.
 */
export async function postedAddress(run: Run, page: string): Promise<string> {
  const { progress, request } = run;
  const item = itemsAround(page).find(({ loop }) => loop === request.input.text("_newItem"));
  if (!item) return page;
  const { loop, id } = item;
  if (!isAnswered(progress, item) && !removedItemAround(progress, itemPrefix(loop, id))) return page;
  const within = page.slice(itemPrefix(loop, id).length);
  for (const other of progress.steps.get(loop)?.items?.filter((entry) => entry.id >= id) ?? []) {
    const visit = run.visitAt(itemPrefix(loop, other.id) + within);
    const [given] = visit?.items ?? [];
    if (visit && (visit.step.steps || (given && (await repeatsEntry(run, visit, given))))) return visit.address;
  }
  run.opening = itemPrefix(loop, newItemId(progress, loop)) + within;
  await run.findPath();
  return run.opening;
}
