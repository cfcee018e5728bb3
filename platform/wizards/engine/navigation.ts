// Which page follows which. A page is a step's address, or one of the tree's `pages`.
import type { Path, Visit } from "./path.js";
import { answerNamesOf, itemPrefix, loopOf, prefixOf, type StepNode, type StepTree } from "./steps.js";

/** A wizard, and how far a run has come in it. */
export interface Position {
  readonly wizard: Pick<StepTree, "sections" | "review" | "pages">;
  readonly path: Path;
}

/** Where a run opens, and the redirect target for a page that is not reachable yet. */
export function currentPage({ wizard, path }: Position): string {
  const last = path.visits.at(-1);
  if (wizard.sections.size) return last?.step.end ? last.address : wizard.pages.tasks;
  return path.next?.address ?? (wizard.review ? wizard.pages.review : (last as Visit).address);
}

/** The first unanswered step, or else the page with the finish button. */
export function firstGap(position: Position): string {
  const { wizard, path } = position;
  return path.next?.address ?? (wizard.review ? wizard.pages.review : currentPage(position));
}

/** The page after a step. With `skipsAnswered`, the first that needs an answer. */
export function pageAfter(position: Position, address: string, skipsAnswered: boolean): string {
  const { visits } = position.path;
  const index = visits.findIndex((visit) => visit.address === address);
  const later = visits.slice(index + 1);
  // A loop that has items is entered at its list, and not by going through them all again.
  const sibling = later.find((visit) => prefixOf(visit.address) === prefixOf(address));
  const list = !skipsAnswered && sibling?.step.steps && sibling.items.length ? sibling : undefined;
  const following = list ?? later.find(({ isDone }) => !skipsAnswered || !isDone);
  const loop = loopOf(address);
  if (loop !== undefined) return following?.address.startsWith(prefixOf(address)) ? following.address : loop;
  const isInSection = following && following.step.section === visits[index]?.step.section;
  return isInSection ? following.address : currentPage(position);
}

/** The page before a step, or before the review. Undefined for the first. */
export function pageBefore({ wizard, path: { visits } }: Position, visit?: Visit): string | undefined {
  const previous = visit ? (lastOfItems(visits, visit, Infinity) ?? visitBefore(visits, visit.address)) : visits.at(-1);
  const isInSection = visit && previous?.step.section === visit.step.section;
  return wizard.sections.size && !isInSection ? wizard.pages.tasks : previous?.address;
}

/**
 * Back from a loop's page leads through its finished items and out of the loop. Back from the first page of an
 * unfinished item leads to the loop's page, from which it was opened. So Back never goes round in a circle.
 */
function visitBefore(visits: readonly Visit[], address: string): Visit | undefined {
  const prefix = prefixOf(address);
  const end = visits.findIndex((visit) => visit.address === address || visit.address.startsWith(`${address}/`));
  const sibling = visits.slice(0, Math.max(end, 0)).findLast((visit) => prefixOf(visit.address) === prefix);
  const loopAddress = loopOf(address);
  if (sibling || loopAddress === undefined) return sibling;
  const loop = visits.find((visit) => visit.address === loopAddress);
  // An `end` step inside an item keeps the loop's page off the path.
  if (!loop) return visits.slice(0, end).findLast(({ isDone }) => isDone);
  const own = loop.items.find(({ entry }) => itemPrefix(loopAddress, entry.id) === prefix);
  const wasListed = !loop.step.repeat?.min || loop.items.some((item) => item !== own);
  if (!own?.values && wasListed) return loop;
  return lastOfItems(visits, loop, own?.entry.id ?? 0) ?? visitBefore(visits, loopAddress);
}

/** The last page of a loop's last finished item with a lower id. */
function lastOfItems(visits: readonly Visit[], { step, address, items }: Visit, id: number): Visit | undefined {
  const item = step.steps && items.findLast(({ entry, values }) => values && entry.id < id);
  return item && visits.findLast((visit) => prefixOf(visit.address) === itemPrefix(address, item.entry.id));
}

/** Without a review or a task list, the last step has the finish button. */
export function isFinishingStep({ wizard, path }: Position, address: string): boolean {
  const last = path.visits.at(-1);
  return !wizard.review && !wizard.sections.size && last?.address === address && !last.step.end;
}

/** Whether this step's answers may turn out to be the last. Its button must then say that it sends them. */
export function mayFinish({ wizard, path }: Position, { step, address }: Visit): boolean {
  if (wizard.review || wizard.sections.size || loopOf(address) !== undefined) return false;
  const later = path.visits.slice(path.visits.findIndex((visit) => visit.address === address) + 1);
  const isOwnAnswer = (name: string): boolean => answerNamesOf(step).includes(name);
  const mayBeSkipped = ({ when }: StepNode, isNext: boolean): boolean =>
    when !== undefined && (!isNext || (when.reads?.some(isOwnAnswer) ?? true));
  return later.every((visit, index) => mayBeSkipped(visit.step, index === 0));
}
