import assert from "node:assert/strict";
import fc from "fast-check";
import { describeWizard } from "./apps.js";
import { Model } from "./reference-model.js";
import { addressOf, beside, pageOf, submitted } from "./support.js";

const SEED = Number(process.env.SEED ?? 20260301);
const DEFINITIONS = Number(process.env.DEFINITIONS ?? 6);
const MOVES = 120;
const VALUES = ["a", "b"];

/** Draws from a seeded stream of numbers. */
function diceOf(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: MOVES * 40 });
  const below = (count) => numbers.pop() % count;
  // Every second definition has a loop within a loop, which chance alone seldom gives.
  return {
    below,
    nests: seed % 2 === 0,
    chance: (percent) => below(100) < percent,
    one: (items) => items[below(items.length)],
  };
}

/** `known` holds what the steps before have asked: the conditions that can be set, and the numbers that can be summed. */
function randomSteps(dice, prefix = "", known = { tests: [], numbers: [] }) {
  const { below, chance, one } = dice;
  const condition = (percent) =>
    known.tests.length && chance(percent) ? { ...one(known.tests)(), is: chance(60) } : undefined;
  const choiceOf = (field) => () => ({ field, value: one(VALUES) });
  return Array.from({ length: prefix ? 1 + below(2) : 3 + below(2) }, (_, index) => {
    const id = `${prefix}${index}`;
    // An item's first step is always asked, so that every item has a page.
    const mustLoop = dice.nests && ["1", "10"].includes(id);
    const [name, when] = [`step${id}`, index && !mustLoop ? condition(50) : undefined];
    if (!prefix && when?.is && chance(12)) return { name, when, end: true, fields: [] };
    if (prefix.length < 2 && (mustLoop || chance(prefix ? 20 : 25))) {
      const steps = randomSteps(dice, id, { tests: [...known.tests], numbers: [...known.numbers] });
      const counted = steps.find((step) => !step.repeat && !step.under);
      if (counted) known.numbers.push({ list: name, field: counted.fields[1].name });
      return { name, when, repeat: { min: mustLoop ? 1 : below(2), max: 2 }, steps };
    }
    if (index && chance(20)) {
      const fields = [{ name: `item${id}`, type: "string", required: true }];
      return { name, when, repeat: { min: below(3), max: 3 }, fields };
    }
    if (chance(25)) {
      known.tests.push(choiceOf(`under${id}.choice`));
      return { name, when, under: `under${id}`, fields: [{ name: "choice", type: "enum", required: true }] };
    }
    // The first step of an item may ask for a name that is also asked further out.
    const shadows = prefix.length === 1 && !index && chance(40);
    const fields = [
      { name: shadows ? "choice0" : `choice${id}`, type: "enum", required: true },
      { name: `count${id}`, type: "integer", required: chance(50), when: shadows ? undefined : condition(50) },
      { name: `boxes${id}`, type: "list", when: shadows ? undefined : condition(30) },
    ];
    known.tests.push(choiceOf(fields[0].name));
    known.numbers.push({ field: `count${id}` });
    if (chance(50)) {
      fields.push({ name: `tenth${id}`, type: "decimal", tenthOf: one(known.numbers) });
      known.tests.push(() => ({ field: `tenth${id}`, value: below(4) / 10 }));
    }
    return { name, when, fields };
  });
}

function definitionOf(steps) {
  const whenOf = (when) => when && `${when.field} ${when.is ? "==" : "!="} ${JSON.stringify(when.value)}`;
  const computeOf = ({ list, field }) => `${list ? `${list} | sum: "${field}"` : field} | times: 0.1`;
  const extras = { enum: { values: VALUES }, list: { item: { type: "enum", values: VALUES } } };
  const fieldOf = ({ name, when, tenthOf, ...field }) => [
    name,
    { ...field, ...extras[field.type], when: whenOf(when), compute: tenthOf && computeOf(tenthOf) },
  ];
  const stepOf = ({ name, when, fields, steps: inner, ...step }) => [
    name,
    {
      ...step,
      when: whenOf(when),
      ...(inner ? definitionOf(inner) : { fields: Object.fromEntries(fields.map(fieldOf)) }),
    },
  ];
  return { steps: Object.fromEntries(steps.map(stepOf)) };
}

function randomText({ below, chance, one }, name) {
  if (name.startsWith("boxes")) return VALUES.filter(() => chance(50));
  if (name.includes("choice")) return chance(5) ? "" : one(VALUES);
  if (name.startsWith("item")) return chance(30) ? "" : `item ${below(1000)}`;
  return chance(15) ? one(["", "lots"]) : String(below(4));
}

const inputsOf = (page, selector) =>
  page.findAll(`form input${selector}`).map((input) => [input.getAttribute("name"), input.getAttribute("value")]);

/** One browser with two tabs, whose every move is made in the model too. */
class Walker {
  expected = [];

  constructor(client, steps, dice) {
    Object.assign(this, { client, steps, dice, tabs: [] });
  }

  async move() {
    const { chance, below, one } = this.dice;
    if (chance(2)) this.client = await this.client.restart();
    const index = below(2);
    const tab = (this.tabs[index] ??= await this.#openTab());
    const reviews = tab.history.filter(({ page }) => pageOf(page) === "review");
    const stale = reviews.length && chance(30) ? reviews[0] : chance(20) && one(tab.history);
    const seen = stale || tab.history.at(-1);
    const links = seen.page.findAll(".wizard-actions a").map((link) => link.getAttribute("href"));
    let page =
      links.length && chance(pageOf(seen.page) === "review" && !stale ? 80 : 15)
        ? await this.client.get(one(links))
        : await this.#press(tab.model, seen);
    // The post came from an item that has been removed.
    if (page.status === 409) page = await page.follow("Continue");
    assert.ok([200, 422].includes(page.status), `${page.status} at ${page.url}`);

    const { shown, next } = tab.model.walk();
    const right = await this.client.get(beside(page, "review"));
    assert.equal(addressOf(right), tab.model.isFinished ? "done" : next);
    if (pageOf(page) !== "done") tab.history.push({ page, shown });
    else if (chance(70)) this.tabs[index] = undefined;
  }

  async #openTab() {
    return { model: new Model(this.steps), history: [{ page: await this.client.get("/permit") }] };
  }

  #press(model, { page, shown }) {
    const { chance, one } = this.dice;
    const buttons = page.buttons.filter((name) => name !== "save" && name !== "cancel");
    const main = buttons.find((name) => name === "next" || name === "finish") ?? buttons[0];
    const button = chance(55) ? main : one(buttons);
    const hidden = Object.fromEntries(inputsOf(page, "[type=hidden]"));
    const typed = Object.fromEntries(
      inputsOf(page, "[name]:not([type=hidden])").map(([name]) => [name, randomText(this.dice, name)]),
    );
    const value = button === "remove" ? one(page.findAll("[name=remove]")).getAttribute("value") : "";
    // A refused post that was moved to a new item comes back under its old URL, with a form for the new one.
    const url = page.find("form").getAttribute("action");
    if (button === "finish") this.expected.push(...[model.finish(shown) ?? []].flat());
    else if (pageOf(page) !== "review" && !model.isFinished)
      model.press(addressOf({ url }), button, typed, {
        id: Number(hidden._item ?? 0),
        isForNew: "_new" in hidden,
        newIn: hidden._newItem,
        removed: Number(value),
      });
    return this.client.post(url, { ...hidden, ...typed, [button]: value });
  }
}

describeWizard("random walks through random wizards", function (start) {
  it("submit just what a simple model expects", async function () {
    this.timeout(DEFINITIONS * 30_000);
    const submissions = [];
    for (let seed = SEED; seed < SEED + DEFINITIONS; seed++) {
      const dice = diceOf(seed);
      const steps = randomSteps(dice);
      const walker = new Walker(await start(definitionOf(steps)), steps, dice);
      try {
        for (let move = 0; move < MOVES; move++) await walker.move();
        assert.deepEqual(await submitted(walker.client), walker.expected);
      } catch (cause) {
        throw new Error(`With SEED=${seed}: ${cause.message}\n${JSON.stringify(steps)}`, { cause });
      }
      submissions.push(...walker.expected);
      await walker.client.close();
    }
    assert.ok(submissions.length >= DEFINITIONS, `Only ${submissions.length} runs were finished.`);
    // A step named with three digits is in a loop within a loop.
    for (const kind of [/"(choice|under)\d{3}"/, /"tenth\d+":"0\.\d"/, /"under\d+"/])
      assert.match(JSON.stringify(submissions), kind);
  });
});
