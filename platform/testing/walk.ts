import { isRecord, type InputValues } from "./entries.js";
import type { Page } from "./page.js";

const MAX_PAGES = 1000;

interface NextPress {
  readonly button: string;
  readonly values: InputValues;
}

/** Presses on from `start` until the wizard ends, a page shows an error, or the step named `until` is reached. */
export async function walk(start: Page, answers: InputValues, until?: string): Promise<Page> {
  const itemsGiven = new Map<string, number>();
  let page = start;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { run, step } = placeOf(page);
    const forwardButton = ["next", "finish"].find((button) => page.buttons.includes(button));
    if (step === until || forwardButton === undefined) return page;
    const { button, values } = page.find("[name=_item]")
      ? itemPress(page, answers[step] ?? [], itemsGiven, forwardButton)
      : { button: forwardButton, values: answers };
    page = await page.submit(button, askedOn(page, values));
    // A finisher may lead to a page of the application's own, whose buttons are not the walk's to press.
    if (page.status >= 400 || page.errors.length > 0 || placeOf(page).run !== run) return page;
  }
  throw new Error(`The wizard has not ended after ${MAX_PAGES} pages. The last was ${page.url}.`);
}

function placeOf({ url }: Page): { run: string; step: string } {
  const [path = ""] = url.split("?");
  const cut = path.lastIndexOf("/");
  return { run: path.slice(0, cut), step: decodeURIComponent(path.slice(cut + 1)) };
}

/** The next item of a repeated step. Those that the step lists when the walk arrives count as given. */
function itemPress(page: Page, items: unknown, itemsGiven: Map<string, number>, forwardButton: string): NextPress {
  const { step } = placeOf(page);
  if (!Array.isArray(items) || !items.every(isRecord)) {
    throw new Error(`The step "${step}" repeats, so its answers must be a list of objects.`);
  }
  const given = itemsGiven.get(step) ?? page.findAll("button[name=remove]").length;
  if (given < items.length && !page.buttons.includes("add")) {
    throw new Error(`The step "${step}" has room for ${given} of the ${items.length} items.`);
  }
  itemsGiven.set(step, given + 1);
  return { button: given + 1 < items.length ? "add" : forwardButton, values: items[given] ?? {} };
}

/** The answers to the fields on this page. The rest belong to other steps, or to branches that are not taken. */
function askedOn(page: Page, answers: InputValues): InputValues {
  const names = page.findAll("input, select, textarea").map((input) => input.getAttribute("name") ?? "");
  const isAsked = (name: string): boolean => names.some((each) => each === name || each.startsWith(`${name}[`));
  // An object may be spread over several steps.
  const within = (values: InputValues, prefix: string): [string, InputValues[string]][] =>
    Object.entries(values).flatMap(([key, value]) => {
      if (isAsked(prefix + key)) return [[prefix + key, value]];
      if (isRecord(value)) return within(value, `${prefix}${key}.`);
      // One value for a field of several boxes.
      return names.some((each) => each.startsWith(`${prefix}${key}.`)) ? [[prefix + key, value]] : [];
    });
  return Object.fromEntries(within(answers, ""));
}
