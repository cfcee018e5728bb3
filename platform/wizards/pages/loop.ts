// A loop's items as pages show them: on the loop's own page, above an item's steps, and in the review.
import type { Resolution } from "../../actions/controller.js";
import type { Step } from "../definition/wizard.js";
import { currentPage } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { itemPrefix, itemsAround, prefixOf } from "../engine/steps.js";
import type { RunTexts } from "./answer-texts.js";
import { noticePage } from "./notices.js";
import { changeMark, formStateOf, renderPage, type ShownRun } from "./page.js";
import { type AnswerRow, rowsOf, summaryOf } from "./rows.js";
import { titleOfItem, titleOfStep } from "./texts.js";
import { typedTextOf } from "./typed-text.js";

/** One item in the review. The items of the lists inside it follow it. */
export interface ReviewedItem {
  readonly title: string;
  readonly url: string;
  /** Leads to the question whether to remove it. */
  readonly removeUrl: string | undefined;
  readonly rows: readonly (AnswerRow & { readonly url: string })[];
}

/** The steps of one item, without those of the loops inside it. */
function visitsIn({ path }: ShownRun, { address }: Visit, id: number): Visit<Step>[] {
  const prefix = itemPrefix(address, id);
  return path.visits.filter((visit) => prefixOf(visit.address) === prefix);
}

/** What a loop's own page says of its list. */
export async function loopListOf(run: ShownRun, loop: Visit<Step>, runTexts: RunTexts): Promise<object> {
  const { request, path } = run;
  const { t } = request.context;
  const { step, address, items } = loop;
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    const visits = visitsIn(run, loop, entry.id);
    const title = titleOfItem(runTexts.ofItem(loop, index), step, index + 1);
    const rows = [];
    for (const visit of values ? visits.filter((each) => !each.step.repeat) : [])
      rows.push(...(await rowsOf(run, visit, visit.items[0]?.values ?? {}, runTexts.at(visit))));
    const gap = path.visits.find((visit) => !visit.isDone && visit.address.startsWith(itemPrefix(address, entry.id)));
    listed.push({
      id: entry.id,
      title,
      summary: values ? summaryOf(rows, title) : t("awning.wizard.loop.notFinished"),
      action: values ? undefined : t("awning.wizard.loop.resume"),
      url: run.urlOf((gap ?? visits[0] ?? loop).address, request.input.has("_change") ? { _change: "item" } : {}),
    });
  }
  return {
    items: listed,
    canAdd: items.length < (step.repeat?.max ?? Infinity),
    add: items.length ? undefined : t("awning.wizard.loop.addFirst"),
  };
}

/** The items that a page is about, from the outermost, as in "Hall" and "Room 2". With `numbersAll`, also those of loops with no `repeat.title`. */
export function itemTitlesAt({ path }: ShownRun, address: string, runTexts: RunTexts, numbersAll = false): string[] {
  return itemsAround(address).flatMap(({ loop: at, id }) => {
    const loop = path.visits.find((visit) => visit.address === at);
    const written = loop?.step.repeat?.title;
    if (!loop || !(written || numbersAll)) return [];
    const found = loop.items.findIndex(({ entry }) => entry.id === id);
    const index = found < 0 ? loop.items.length : found;
    const texts = runTexts.ofItem(loop, index);
    // "Item 1" would say nothing of an item that has no name yet.
    if (found < 0 && written && texts.templateIn(written)) return [];
    return titleOfItem(texts, loop.step, index + 1);
  });
}

/** `lead` is the title of the item that this list is in. */
export async function reviewOfItems(
  run: ShownRun,
  list: Visit<Step>,
  runTexts: RunTexts,
  lead?: string,
): Promise<ReviewedItem[]> {
  const { step, address } = list;
  const reviewed: ReviewedItem[] = [];
  for (const [index, { entry, values = {} }] of list.items.entries()) {
    const own = titleOfItem(runTexts.ofItem(list, index), step, index + 1);
    const title = lead === undefined ? own : `${lead}: ${own}`;
    const itemUrl = run.urlOf(address, { _change: 1, _item: entry.id });
    if (!step.steps) {
      const rows = await rowsOf(run, list, values, runTexts.at(list));
      reviewed.push({ title, url: itemUrl, removeUrl: undefined, rows: rows.map((row) => ({ ...row, url: itemUrl })) });
      continue;
    }
    const visits = visitsIn(run, list, entry.id);
    const rows = [];
    const inner = [];
    for (const visit of visits) {
      const url = run.urlOf(visit.address, { _change: 1 });
      const ofStep = visit.step.repeat
        ? [rowOfList(run, visit, runTexts)]
        : await rowsOf(run, visit, visit.items[0]?.values ?? {}, runTexts.at(visit));
      rows.push(...ofStep.map((row) => ({ ...row, url })));
      if (visit.step.repeat) inner.push(...(await reviewOfItems(run, visit, runTexts, title)));
    }
    const url = run.urlOf((visits[0] ?? list).address, { _change: "item" });
    reviewed.push({ title, url, removeUrl: itemUrl, rows }, ...inner);
  }
  return reviewed;
}

/** A list inside an item is one row of it, which names the list's items. */
function rowOfList({ request }: ShownRun, list: Visit<Step>, runTexts: RunTexts): AnswerRow {
  const { step, items } = list;
  const titles = items.map((_, index) => titleOfItem(runTexts.ofItem(list, index), step, index + 1));
  const parts = (titles.length ? titles : [request.context.t("awning.wizard.review.none")]).map((text) => ({ text }));
  return { name: step.name, label: titleOfStep(runTexts.at(list), step), parts };
}

/** Asks whether to remove the item that the URL names. Undefined if it names none. */
export function removalPage(run: ShownRun, loop: Visit<Step>, runTexts: RunTexts): Resolution | undefined {
  const { wizard, request } = run;
  const { t } = request.context;
  const id = request.input.isSafe ? request.input.text("_item") : undefined;
  const index = loop.items.findIndex(({ entry }) => String(entry.id) === id);
  if (index < 0) return undefined;
  const url = run.urlOf(loop.address, changeMark(request));
  return renderPage(wizard, request, {
    view: "wizard-remove",
    heading: t(
      "awning.wizard.loop.confirmRemove.title",
      titleOfItem(runTexts.ofItem(loop, index), loop.step, index + 1),
    ),
    text: t("awning.wizard.loop.confirmRemove.text"),
    data: { id, backUrl: run.urlOf(currentPage(run)) },
    form: formStateOf(request, url, {
      hidden: [...(request.input.has("_change") ? [["_change", "1"] as const] : []), ...run.hiddenInputs],
    }),
  });
}

/** Answers a post from an item that has since been removed, with its text to copy. */
export function removedItemPage(run: ShownRun): Resolution {
  const { wizard, request } = run;
  const data = { nextUrl: run.urlOf(currentPage(run)), typed: typedTextOf(wizard, request) };
  return noticePage(wizard, request, "loop.removed", 409, data);
}
