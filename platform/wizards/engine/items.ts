// The items of a loop. A new item has an address before it exists, and begins once something is kept in it. So opening
// its first page writes nothing, and leaving that page empty leaves no empty item behind.
import { accept, acceptedEntry, type Entry, type Progress, stateOf } from "./progress.js";
import { itemPrefix, itemsAround, type LoopItem, stepAt, type StepNode } from "./steps.js";

/** A loop's own entry for an item holds nothing. The answers are under the addresses inside it. */
export function itemEntry(id: number): Entry {
  return { id, locale: "", texts: {}, asked: [] };
}

export function newItemId({ steps }: Progress, loop: string): number {
  return steps.get(loop)?.nextId ?? 0;
}

function exists({ steps }: Progress, { loop, id }: LoopItem): boolean {
  return acceptedEntry(steps.get(loop), id) !== undefined;
}

/** The outermost item around an address that the run had once, and has no longer. */
export function removedItemAround(progress: Progress, address: string): LoopItem | undefined {
  return itemsAround(address).find((item) => !exists(progress, item) && item.id < newItemId(progress, item.loop));
}

/** The outermost item around an address in which no step has been answered. */
export function unansweredItemAround(progress: Progress, address: string): LoopItem | undefined {
  return itemsAround(address).find((item) => !isAnswered(progress, item));
}

/** Whether any step inside the item has been answered. A draft does not count. */
export function isAnswered({ steps }: Progress, { loop, id }: LoopItem): boolean {
  const prefix = itemPrefix(loop, id);
  const isAnswer = (entry: Entry): boolean => entry.stamp !== undefined || entry.asked.length > 0;
  return [...steps].some(([address, { done, items }]) => address.startsWith(prefix) && (done || items?.some(isAnswer)));
}

/** The `max` of a loop that has no room for the new item around an address. */
export function limitReached(steps: readonly StepNode[], progress: Progress, address: string): number | undefined {
  for (const item of itemsAround(address)) {
    const max = stepAt(steps, item.loop)?.repeat?.max ?? 0;
    if (!exists(progress, item) && (progress.steps.get(item.loop)?.items?.length ?? 0) >= max) return max;
  }
  return undefined;
}

/** Makes the new items around an address part of their loops, whose own pages must then be passed again. */
export function beginItems(steps: readonly StepNode[], progress: Progress, address: string): void {
  if (limitReached(steps, progress, address) !== undefined) return;
  for (const { loop, id } of itemsAround(address)) {
    if (id !== newItemId(progress, loop)) continue;
    const state = Object.assign(stateOf(progress, loop), { done: undefined, problems: undefined });
    accept(state, itemEntry(id));
  }
}

/** Whether an address lies in an item that its loop could do without. */
export function isInOptionalItem(steps: readonly StepNode[], progress: Progress, address: string): boolean {
  return itemsAround(address).some(
    (item) =>
      !exists(progress, item) &&
      (progress.steps.get(item.loop)?.items?.length ?? 0) >= (stepAt(steps, item.loop)?.repeat?.min ?? 0),
  );
}

/** The address at which a run with no answers opens. */
export function openingAddress([first]: readonly StepNode[]): string | undefined {
  if (!first?.steps || !first.repeat?.min) return first?.name;
  return itemPrefix(first.name, 0) + openingAddress(first.steps);
}
