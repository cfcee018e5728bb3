// Gives a journey's answers to a wizard with nothing but the keyboard.
import assert from "node:assert/strict";

const MOST_TABS = 400;
const MOST_ARROWS = 20;

/** What has the focus, and where it is. */
function focused(page) {
  return page.evaluate(() => {
    const element = document.activeElement;
    const select = element.role === "combobox" ? element.parentElement.nextElementSibling : element;
    const options = [...(select.options ?? [])].map(({ value, text }) => ({ value, text }));
    const group = [...document.querySelectorAll("[type=radio]")].filter(({ name }) => name === element.name);
    const isMain = element.matches("main :is([data-start], button[name=next], button[name=finish])");
    const { type, value, checked } = element;
    return { name: select.name ?? "", type, value, checked, options, radios: group.map((each) => each.value), isMain };
  });
}

/** The answer for an input, which may be one box of a date or an address. */
function answerFor(name, answers) {
  if (name in answers) return answers[name];
  const [whole, part] = name.split(".");
  const answer = answers[whole];
  if (typeof answer !== "string" || !part) return answer?.[part];
  const [year, month, day] = answer.split("-");
  return { year, month, day }[part];
}

async function give(page, input, answer) {
  const { keyboard } = page;
  const wanted = [answer].flat().map((each) => String(each).trim());
  const indexIn = (values) => values.findIndex((value) => value.trim() === wanted[0]);
  const down = async (times) => {
    for (let count = 0; count < times; count++) await keyboard.press("ArrowDown");
  };
  if (input.type === "checkbox") {
    if (wanted.includes(input.value.trim()) !== input.checked) await keyboard.press("Space");
  } else if (input.type === "radio") {
    await keyboard.press("Space");
    await down(indexIn(input.radios));
  } else if (input.type === "select-one") {
    const index = indexIn(input.options.map(({ value }) => value));
    await (index > MOST_ARROWS ? keyboard.type(input.options[index].text) : down(index));
  } else if (input.type === "file") {
    const file = { name: answer.name, mimeType: answer.type, buffer: Buffer.from(answer.content) };
    await page.setInputFiles(":focus", file);
  } else {
    await keyboard.insertText(input.options[indexIn(input.options.map(({ value }) => value))]?.text ?? wanted[0]);
  }
}

/** Tabs through the page, answering on the way, and presses its main button or link. */
export async function answerByKeyboard(page, answers) {
  for (let tabs = 0; tabs < MOST_TABS; tabs++) {
    await page.keyboard.press("Tab");
    const input = await focused(page);
    if (input.isMain) return Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    const answer = answerFor(input.name, answers);
    if (answer !== undefined) await give(page, input, answer);
  }
  assert.fail(`Tab never reaches the main button of ${page.url()}`);
}

export async function assertFitsScreen(page) {
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(overflow <= 0, `${page.url()} is ${overflow}px wider than the screen`);
}
