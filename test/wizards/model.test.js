import assert from "node:assert/strict";
import fc from "fast-check";
import { describeWizard } from "./apps.js";
import { Model } from "./reference-model.js";
import { beside, pageOf, submitted } from "./support.js";

const SEED = Number(process.env.SEED ?? 20260301);
const DEFINITIONS = Number(process.env.DEFINITIONS ?? 6);
const MOVES = 120;
const VALUES = ["a", "b"];

/** Draws from a seeded stream of numbers. */
function diceOf(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: MOVES * 40 });
  const below = (count) => numbers.pop() % count;
  return { below, chance: (percent) => below(100) < percent, one: (items) => items[below(items.length)] };
}

function randomSteps({ below, chance, one }) {
  const choices = [];
  const condition = (percent) =>
    choices.length && chance(percent) ? { field: one(choices), is: chance(60), value: one(VALUES) } : undefined;
  return Array.from({ length: 3 + below(4) }, (_, index) => {
    const [name, when] = [`step${index}`, condition(60)];
    if (when?.is && chance(12)) return { name, when, end: true, fields: [] };
    if (index && chance(30)) {
      return {
        name,
        when,
        repeat: { min: below(3), max: 3 },
        fields: [{ name: `item${index}`, type: "string", required: true }],
      };
    }
    const fields = [
      { name: `choice${index}`, type: "enum", required: true },
      { name: `count${index}`, type: "integer", required: chance(50), when: condition(50) },
      { name: `boxes${index}`, type: "list", when: condition(30) },
    ];
    choices.push(`choice${index}`);
    return { name, when, fields };
  });
}

function definitionOf(steps) {
  const whenOf = (when) => when && `${when.field} ${when.is ? "==" : "!="} "${when.value}"`;
  const extras = { enum: { values: VALUES }, list: { item: { type: "enum", values: VALUES } } };
  const fieldOf = ({ name, when, ...field }) => [name, { ...field, ...extras[field.type], when: whenOf(when) }];
  const stepOf = ({ name, when, fields, ...step }) => [
    name,
    { ...step, when: whenOf(when), fields: Object.fromEntries(fields.map(fieldOf)) },
  ];
  return { steps: Object.fromEntries(steps.map(stepOf)) };
}

function randomText({ below, chance, one }, name) {
  if (name.startsWith("boxes")) return VALUES.filter(() => chance(50));
  if (name.startsWith("choice")) return chance(5) ? "" : one(VALUES);
  if (name.startsWith("item")) return chance(30) ? "" : `item ${below(1000)}`;
  return chance(15) ? one(["", "lots"]) : String(below(3));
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
    const page =
      links.length && chance(pageOf(seen.page) === "review" && !stale ? 80 : 15)
        ? await this.client.get(one(links))
        : await this.#press(tab.model, seen);
    assert.ok([200, 422].includes(page.status), `${page.status} at ${page.url}`);

    const { answers, next } = tab.model.walk();
    const right = await this.client.get(beside(page, "review"));
    assert.equal(pageOf(right), tab.model.isFinished ? "done" : next);
    if (pageOf(page) !== "done") tab.history.push({ page, answers });
    else if (chance(70)) this.tabs[index] = undefined;
  }

  async #openTab() {
    return { model: new Model(this.steps), history: [{ page: await this.client.get("/permit") }] };
  }

  #press(model, { page, answers }) {
    const { chance, one } = this.dice;
    const buttons = page.buttons.filter((name) => name !== "save" && name !== "cancel");
    const button = chance(55) ? buttons[0] : one(buttons);
    const hidden = Object.fromEntries(inputsOf(page, "[type=hidden]"));
    const typed = Object.fromEntries(
      inputsOf(page, ":not([type=hidden])").map(([name]) => [name, randomText(this.dice, name)]),
    );
    const value = button === "remove" ? one(page.findAll("[name=remove]")).getAttribute("value") : "";
    if (button === "finish") this.expected.push(...[model.finish(answers) ?? []].flat());
    else if (pageOf(page) !== "review" && !model.isFinished)
      model.press(pageOf(page), button, typed, {
        id: Number(hidden._item ?? 0),
        isForNew: "_new" in hidden,
        removed: Number(value),
      });
    return this.client.post(page.find("form").getAttribute("action"), { ...hidden, ...typed, [button]: value });
  }
}

describeWizard("random walks through random wizards", function (start) {
  it("submit just what a simple model expects", async function () {
    this.timeout(DEFINITIONS * 30_000);
    let submissions = 0;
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
      submissions += walker.expected.length;
      await walker.client.close();
    }
    assert.ok(submissions >= DEFINITIONS, `Only ${submissions} runs were finished.`);
  });
});
