// Imports in this process, since a hundred commands would take a minute to start, and walks what was imported.
import assert from "node:assert/strict";
import command from "#platform/cli/commands/import.js";
import { journeyThrough, visibleWords, wordsOf } from "./original.js";

/** Gives what `awning import` prints. */
export async function importInto(folder, file, options = {}) {
  const { log } = console;
  const lines = [];
  console.log = (line) => lines.push(line);
  try {
    await command.run([file, folder], options);
  } finally {
    console.log = log;
  }
  return lines.join("\n");
}

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Of 300 seeded journeys, those that take a link that none before them took. IMPORT_WALKS=N adds the first N. */
export function journeysOf(form, extra = Number(process.env.IMPORT_WALKS ?? 0)) {
  const random = seeded(14);
  const taken = new Set();
  return Array.from({ length: 300 }, () => journeyThrough(form, random)).filter(({ pages }, index) => {
    const before = taken.size;
    pages.forEach(({ path }, at) => taken.add(`${path} ${pages[at + 1]?.path}`));
    return taken.size > before || index < extra;
  });
}

/** The questions on a page, in order. The boxes of a date or an address are one question. */
function questionsOn(page, expected) {
  const names = page
    .findAll("form input, form select, form textarea")
    .map((input) => input.getAttribute("name") ?? "_");
  const own = names.filter((name) => !name.startsWith("_"));
  return [...new Set(own.map((name) => (expected.includes(name) ? name : name.split(/[.[]/)[0])))];
}

/** Gives the original's answers to the wizard, which must ask the same questions, say the same and end in the same way. */
export async function assertSameJourney(client, url, { pages, ending }) {
  const way = pages.map(({ path }) => path).join(" ");
  let page = await client.another().get(url);
  let read = "";
  const answered = new Set();
  const press = async (values) => {
    read += ` ${page.html.replace(/<\/?(?!strong>)[a-z][^>]*>/g, " ").replace(/<\/?strong>/g, "")} ${page.text}`;
    if (!page.find("form [name=next], form [name=finish]")) return false;
    page = await page.submit(page.buttons.includes("next") ? "next" : "finish", values);
    assert.deepEqual([page.status, page.errors], [200, []], `${page.url} on ${way}`);
    return true;
  };
  if (page.find("[data-start]")) {
    await press();
    page = await page.follow(page.find("[data-start]").text);
  }
  for (const { path, given } of pages.filter((each) => each.given.length)) {
    const names = given.map(([name]) => name);
    while (!questionsOn(page, names).length) assert.ok(await press(), `It ends before ${path} on ${way}`);
    const asked = questionsOn(page, names);
    // A name that this journey has answered already is given a number.
    const expected = names.map((name, at) => (answered.has(name) && asked[at]?.startsWith(name) ? asked[at] : name));
    assert.deepEqual(asked, expected, `${path} on ${way}`);
    assert.ok(!asked.some((name) => answered.has(name)), `${path} overwrites an answer on ${way}`);
    for (const name of asked) answered.add(name);
    await press(Object.fromEntries(given.map(([, value], at) => [asked[at], value])));
  }
  do assert.deepEqual(questionsOn(page, []), [], `It asks more after ${way}`);
  while (await press());
  assert.equal(page.url.endsWith("/done") ? "finished" : "stopped", ending, `${page.url} after ${way}`);
  return { read: new Set(wordsOf(read)), page };
}

/** The words of a journey's pages that the wizard did not show. A text with branches of its own shows only some. */
export function wordsNotShown({ pages, ending }, read) {
  const shown = pages.flatMap(({ texts, onSummary }) => (ending === "finished" ? [...texts, onSummary] : texts));
  return [...visibleWords(shown.filter((text) => !String(text).includes("{%")))].filter((word) => !read.has(word));
}
