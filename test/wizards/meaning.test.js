import assert from "node:assert/strict";
import { converter, field, wizard } from "awning";
import { describeWizard } from "./apps.js";
import { errorsOf, fileOf, pageOf, reviewed, submitted } from "./support.js";

const config = { locales: ["en-US", "de-DE"] };
const required = (type, options) => ({ type, required: true, ...options });
const stepsOf = (fieldsByStep) => ({
  steps: Object.fromEntries(Object.entries(fieldsByStep).map(([name, fields]) => [name, { fields }])),
});
const inEnglish = (client, { url }) => client.get(`${url.split("?")[0]}?lang=en-US`);

class Money {
  constructor(cents) {
    this.cents = cents;
  }
}

const money = converter({
  name: "money",
  convert: async (text, { locale }) =>
    new Money(Number(text.replace(locale === "de-DE" ? /\./g : /,/g, "").replace(",", ".")) * 100),
});

describeWizard("an answer, after a change of language", (start) => {
  const AMOUNTS = stepsOf({ intro: {}, sums: { amount: required("number"), other: { type: "decimal" } } });
  const inGerman = async (client) => (await client.get("/permit")).follow("Deutsch");

  it("is the same number on the review, in its input and in the submission", async () => {
    const client = await start(AMOUNTS, { config });
    const review = await (
      await (await inGerman(client)).submit("next")
    ).submit("next", { amount: "1.234,5", other: "0,10" });
    assert.deepEqual(reviewed(review), [
      ["amount", "1.234,5"],
      ["other", "0,10"],
    ]);
    const english = await inEnglish(client, review);
    assert.deepEqual(reviewed(english), [
      ["amount", "1,234.5"],
      ["other", "0.10"],
    ]);
    const sums = await english.submit("back");
    assert.equal(sums.input("amount"), "1234.5");
    await (await sums.submit("next")).submit("finish");
    assert.deepEqual(await submitted(client), [{ amount: 1234.5, other: "0.10" }]);
  });

  it("is read in the language of the page that it was typed into, and keeps text that was no number", async () => {
    const client = await start(AMOUNTS, { config });
    const german = await (await inGerman(client)).submit("next");
    await inEnglish(client, german);
    const sums = await (await german.submit("back", { amount: "1.234", other: "viel" })).submit("next");
    assert.deepEqual([sums.input("amount"), sums.input("other")], ["1234", "viel"]);
  });

  it("is the same instance of the application's own type, even with no formatter", async () => {
    let given;
    const steps = {
      first: { fields: { price: field.of(money), serial: field.long() } },
      dear: { when: ({ price }) => price instanceof Money && price.cents > 100_000 },
    };
    const client = await start(wizard({ steps, finish: ({ answers }) => void (given = answers) }), { config });
    const german = await inGerman(client);
    await german.submit("next", { price: "1.234,5", serial: "9007199254740993" });
    const dear = await (await inEnglish(client, german)).submit("next");
    await (await dear.submit("next")).submit("finish");
    assert.deepEqual(given, { price: new Money(123450), serial: 9007199254740993n });
  });

  it("is reviewed as it was typed, where its type has no formatter", async () => {
    const price = field.of(money);
    const steps = {
      first: { fields: { price, range: field.object({ top: price }) } },
      extras: { repeat: true, fields: { extra: price } },
    };
    const client = await start(wizard({ steps, finish() {} }), { config });
    const answers = { price: "1,234.5", range: { top: "77.25" }, extras: [{ extra: "8.75" }, { extra: "9.5" }] };
    const review = await client.walk("/permit", answers, { until: "review" });
    assert.match(review.text, /1,234\.5.*77\.25.*8\.75.*9\.5/);
    assert.equal(pageOf(await review.submit("back")), "extras");
    assert.equal((await review.follow("Change Price")).input("price"), "1,234.5");
    assert.equal((await review.submit("finish")).status, 200);
  });
});

describeWizard("a run, after a change of its definition", (start) => {
  const BEFORE = {
    first: { name: required("string"), size: required("enum", { values: ["s", "m"] }) },
    second: { guests: required("integer"), map: { type: "file" } },
    third: { note: required("string") },
  };
  const ANSWERS = { name: "Ada", size: "m", guests: 40, map: fileOf("map.txt"), note: "12" };

  async function deploy(after) {
    const old = await start(stepsOf(BEFORE));
    const { url } = await old.walk("/permit", ANSWERS, { until: "review" });
    const client = await old.restart(stepsOf(after));
    return { client, page: await client.get(url) };
  }

  it("asks only for a new step and a new field", async () => {
    const { page } = await deploy({
      zero: { title: required("string") },
      ...BEFORE,
      third: { ...BEFORE.third, extra: { type: "string" } },
    });
    assert.equal(pageOf(page), "zero");
    const third = await page.submit("next", { title: "Dr" });
    assert.deepEqual([pageOf(third), third.input("note"), third.errors], ["third", "12", []]);
    assert.equal(pageOf(await third.submit("next")), "review");
  });

  it("asks again for what is no longer valid, and says why", async () => {
    const first = { ...BEFORE.first, size: required("enum", { values: ["s", "l"] }) };
    const { page } = await deploy({
      ...BEFORE,
      first,
      second: { ...BEFORE.second, guests: required("integer", { max: 30 }) },
    });
    assert.deepEqual([errorsOf(page), page.input("name")], [["size"], "Ada"]);
    const second = await page.submit("next", { size: "l" });
    assert.deepEqual([errorsOf(second), second.input("guests")], [["guests"], "40"]);
    assert.equal(pageOf(await second.submit("next", { guests: 30 })), "review");
  });

  it("keeps answers whose field moved, changed type or had its step renamed, and drops a removed one", async () => {
    const { client, page } = await deploy({
      first: { name: BEFORE.first.name, note: required("integer") },
      party: BEFORE.second,
    });
    await page.submit("finish");
    const [{ map, ...answers }] = await submitted(client);
    assert.deepEqual([answers, map.name], [{ name: "Ada", note: 12, guests: 40 }, "map.txt"]);
  });

  it("takes a post from a page that was open while its step was renamed or pushed back", async () => {
    const { first, second, third } = BEFORE;
    for (const after of [
      { first, party: second, third },
      { first, added: {}, second, third },
    ]) {
      const old = await start(stepsOf(BEFORE));
      const open = await old.submit("/permit", "next", { name: "Ada", size: "s" });
      const client = await old.restart(stepsOf(after));
      const _sourcePage = open.find("[name=_sourcePage]").getAttribute("value");
      const page = await client.post(open.url, { _sourcePage, next: "", guests: "41" });
      assert.equal((await page.submit(after.added ? "next" : "back")).input("guests"), "41");
    }
  });

  it("takes the newer answer when a field moves away and back", async () => {
    const { client, page } = await deploy({ first: { ...BEFORE.first, ...BEFORE.third }, second: BEFORE.second });
    const { url } = await (await page.follow("Change Note")).submit("next", { note: "Newer" });
    assert.deepEqual(reviewed(await (await client.restart(stepsOf(BEFORE))).get(url)).at(-1), ["note", "Newer"]);
  });

  it("keeps the items of a repeated step that was renamed, and asks for what each lacks", async () => {
    const pet = required("string");
    const old = await start({ steps: { pets: { repeat: true, fields: { pet } } } });
    const { url } = await old.walk("/permit", { pets: [{ pet: "Rex" }, { pet: "Tom" }] }, { until: "review" });
    const client = await old.restart({
      steps: { animals: { repeat: true, fields: { pet, age: required("integer") } } },
    });
    await (await (await client.submit(url, "next", { age: 1 })).submit("next", { age: 2 })).submit("finish");
    assert.deepEqual(await submitted(client), [
      {
        animals: [
          { pet: "Rex", age: 1 },
          { pet: "Tom", age: 2 },
        ],
      },
    ]);
  });
});
