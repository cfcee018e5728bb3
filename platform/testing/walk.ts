import { isRecord, type InputValues } from "./entries.js";
import { Page } from "./page.js";

const MAX_PAGES = 1000;

interface NextPress {
  readonly button: string;
  readonly values: InputValues;
}

/** Presses on from `start` until the wizard ends, a page shows an error, or the step named `until` is reached. */
export async function walk(start: Page, answers: InputValues, until?: string): Promise<Page> {
  const itemsGiven = new Map<string, number>();
  const itemIds = new Map<string, string[]>();
  const link = start.find("a[data-start]");
  let page = link ? await start.follow(link.text.trim()) : start;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { run, address, step } = placeOf(page);
    const forwardButton = ["next", "finish"].find((button) => page.buttons.includes(button));
    if (step === until || address === until || forwardButton === undefined) return page;
    const own = answersAt(address, answers, itemIds);
    let press: NextPress = { button: forwardButton, values: own };
    if (page.find("[name=_loop]")) press = loopPress(page, itemsOf(own, step), itemIds, forwardButton);
    else if (page.find("[name=_item]")) press = itemPress(page, itemsOf(own, step), itemsGiven, forwardButton);
    page = await page.submit(press.button, askedOn(page, press.values));
    // A finisher may lead to a page of the application's own, whose buttons are not the walk's to press.
    if (page.status >= 400 || page.errors.length > 0 || placeOf(page).run !== run) return page;
  }
  throw new Error(`The wizard has not ended after ${MAX_PAGES} pages. The last was ${page.url}.`);
}

/** In a loop, the address is like `sites/0/siteAbout`. */
function placeOf({ url }: Page): { run: string; address: string; step: string } {
  const [path = ""] = url.split("?");
  const cut = path.search(/(?<=\/[\w-]{53})(\/[\w-]+\/\d+)+\/[^/]*$|\/[^/]*$/);
  const address = decodeURIComponent(path.slice(cut + 1));
  return { run: path.slice(0, cut), address, step: address.slice(address.lastIndexOf("/") + 1) };
}

function itemsOf(answers: InputValues, step: string): InputValues[] {
  const items: unknown = answers[step] ?? [];
  if (Array.isArray(items) && items.every(isRecord)) return items;
  throw new Error(`The step "${step}" repeats, so its answers must be a list of objects.`);
}

/** The answers of the item that an address lies in. `itemIds` holds each loop's ids, in the order of its items. */
function answersAt(address: string, answers: InputValues, itemIds: Map<string, string[]>): InputValues {
  const [, loop, id = ""] = /^(.+)\/(\d+)\/[^/]+$/.exec(address) ?? [];
  if (loop === undefined) return answers;
  const ids = itemIds.get(loop) ?? [];
  if (!ids.includes(id)) itemIds.set(loop, [...ids, id]);
  const items = itemsOf(answersAt(loop, answers, itemIds), loop.slice(loop.lastIndexOf("/") + 1));
  return items[ids.includes(id) ? ids.indexOf(id) : ids.length] ?? {};
}

/** On a loop's own page. The items that it lists count as given. */
function loopPress(
  page: Page,
  items: readonly InputValues[],
  itemIds: Map<string, string[]>,
  forwardButton: string,
): NextPress {
  const { address, step } = placeOf(page);
  const ids = page.findAll("button[name=remove]").map((button) => button.getAttribute("value") ?? "");
  itemIds.set(address, ids);
  if (ids.length < items.length && !page.buttons.includes("add")) {
    throw new Error(`The step "${step}" has room for ${ids.length} of the ${items.length} items.`);
  }
  return { button: ids.length < items.length ? "add" : forwardButton, values: {} };
}

/** The next item of a repeated step. Those that the step lists when the walk arrives count as given. */
function itemPress(
  page: Page,
  items: readonly InputValues[],
  itemsGiven: Map<string, number>,
  forwardButton: string,
): NextPress {
  const { address, step } = placeOf(page);
  const given = itemsGiven.get(address) ?? page.findAll("button[name=remove]").length;
  if (given < items.length && !page.buttons.includes("add")) {
    throw new Error(`The step "${step}" has room for ${given} of the ${items.length} items.`);
  }
  itemsGiven.set(address, given + 1);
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
      const hasBoxes = names.some((each) => each.startsWith(`${prefix}${key}.`)) && Page.hasParts(page, prefix + key);
      return hasBoxes ? [[prefix + key, value]] : [];
    });
  return Object.fromEntries(within(answers, ""));
}
