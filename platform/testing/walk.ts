import { controlsOf, isButton } from "./controls.js";
import { isRecord, type Values } from "./entries.js";
import { fill } from "./fill.js";
import { parseHtml } from "./markup.js";
import type { Page } from "./page.js";

const MOST_PAGES = 1000;

export async function walk(start: Page, answers: Values, until?: string): Promise<Page> {
  const itemsGiven = new Map<string, number>();
  let page = start;
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const segments = page.url.split("?")[0]!.split("/").map(decodeURIComponent);
    if (page.status >= 400 || page.errors.length > 0 || (until && segments.includes(until))) return page;
    const { buttons } = page;
    const step = segments.findLast((segment) => isItemList(answers[segment]));
    const items = step === undefined ? [] : (answers[step] as Values[]);
    let given = itemsGiven.get(step ?? "") ?? 0;
    const values = asked(page, items[given] ?? (step === undefined ? answers : {}));
    if (step !== undefined && hasInputs(page)) itemsGiven.set(step, ++given);
    const button = [...(given < items.length ? ["add"] : []), "next", "finish"].find((name) => buttons.includes(name));
    if (button === undefined) return page;
    page = await page.submit(button, values);
    if (button === "finish") return page;
  }
  throw new Error(`The wizard has not ended after ${MOST_PAGES} pages. The last was ${page.url}.`);
}

function isItemList(value: unknown): value is Values[] {
  return Array.isArray(value) && value.every(isRecord);
}

function hasInputs(page: Page): boolean {
  return controlsOf(parseHtml(page.html)).some((control) => !isButton(control) && control.type !== "hidden");
}

function asked(page: Page, answers: Values): Values {
  const controls = controlsOf(parseHtml(page.html));
  return Object.fromEntries(
    Object.entries(answers).filter(([name, value]) => fill(controls, { [name]: value }).length === 0),
  );
}
