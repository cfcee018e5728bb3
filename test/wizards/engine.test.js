import assert from "node:assert/strict";
import { currentPage, mayFinish, pageAfter, pageBefore } from "#platform/wizards/engine/navigation.js";
import { answersOf, openVisit, pathOf } from "#platform/wizards/engine/path.js";
import { accept, readProgress, removeItem, stateOf, writeProgress } from "#platform/wizards/engine/progress.js";
import { revise } from "#platform/wizards/engine/revision.js";
import { stepAt } from "#platform/wizards/engine/steps.js";

const when = (name, holds) => ({ source: name, reads: [name], holds: (answers) => holds(answers[name]) });

function step(name, fields, more = {}) {
  const questions = fields.map((field) => ({ name: field, field: {} }));
  const notationOf = (input) => (fields.includes(input) ? "sameInEveryLocale" : undefined);
  return { name, questions, stamp: "1", notationOf, ...more };
}

const loop = (name, steps, min = 0) => step(name, [], { repeat: { min, max: 9 }, steps });

function treeOf(steps, more = {}) {
  return { steps, sections: new Map(), review: {}, pages: { review: "review", tasks: "tasks" }, version: "1", ...more };
}

const FAMILY = treeOf([
  step("parent", ["name", "town"]),
  loop("children", [
    step("child", ["name", "age"]),
    step("school", ["school"], { when: when("age", (age) => age >= 5) }),
    loop("pets", [step("pet", ["pet"])]),
  ]),
  step("contact", ["email"]),
]);

/** By address: the values of a step, or the ids of a loop's items. */
function progressWith(answered) {
  const progress = { version: "1", steps: new Map() };
  for (const [address, given] of Object.entries(answered)) {
    const state = Object.assign(stateOf(progress, address), { done: true });
    for (const [id, values] of Array.isArray(given) ? given.map((each) => [each, {}]) : [[0, given]]) {
      const texts = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, [String(value)]]));
      accept(state, { id, locale: "en", texts, asked: Object.keys(values), stamp: "1", values });
    }
  }
  return progress;
}

const readTexts = async ({ questions }, { texts }) =>
  Object.fromEntries(questions.map(({ name }) => [name, texts[name]?.[0] ?? null]));
const walk = (tree, progress) => pathOf(tree, progress, readTexts);
const addressesOf = ({ visits }) => visits.map(({ address }) => address);

const ANSWERED = {
  parent: { name: "Ada", town: "Ely" },
  children: [0, 2],
  "children/0/child": { name: "Bo", age: 3 },
  "children/0/school": { school: "Given while Bo was 6" },
  "children/0/pets": [],
  "children/2/child": { name: "Cy", age: 9 },
  "children/2/school": { school: "St Mary's" },
  "children/2/pets": [4],
  "children/2/pets/4/pet": { pet: "Rex" },
  contact: { email: "ada@example.org" },
};

describe("the wizard engine", () => {
  it("walks each item's own branches, and comes to a loop's page after its items", async () => {
    assert.deepEqual(addressesOf(await walk(FAMILY, progressWith(ANSWERED))), [
      "parent",
      "children/0/child",
      "children/0/pets",
      "children/2/child",
      "children/2/school",
      "children/2/pets/4/pet",
      "children/2/pets",
      "children",
      "contact",
    ]);
  });

  it("gives a loop's answer as a list, without the answers of skipped steps", async () => {
    const stored = readProgress(writeProgress(progressWith(ANSWERED)));
    assert.deepEqual(answersOf(await walk(FAMILY, stored)), {
      name: "Ada",
      town: "Ely",
      children: [
        { name: "Bo", age: 3, pets: [] },
        { name: "Cy", age: 9, school: "St Mary's", pets: [{ pet: "Rex" }] },
      ],
      email: "ada@example.org",
    });
  });

  it("shows a step its own item's answers first, then those further out, and none of another item", async () => {
    const path = await walk(FAMILY, progressWith(ANSWERED));
    assert.deepEqual(answersOf(path, "children/2/child"), { name: "Ada", town: "Ely" });
    assert.deepEqual(answersOf(path, "children/2/pets/4/pet"), {
      name: "Cy",
      town: "Ely",
      age: 9,
      school: "St Mary's",
    });
  });

  it("stops at a gap inside an item, and keeps the other items and the loop's page open", async () => {
    const progress = progressWith({ ...ANSWERED, "children/0/child": { name: "Bo", age: 6 } });
    progress.steps.delete("children/0/school");
    const path = await walk(FAMILY, progress);
    assert.equal(currentPage({ wizard: FAMILY, path }), "children/0/school");
    const closed = addressesOf(path).filter((address) => !openVisit(path, address));
    assert.deepEqual(closed, ["children/0/pets", "contact"]);
    assert.equal(answersOf(path).children, undefined);
  });

  it("leads from an item's last page to its loop", async () => {
    const position = { wizard: FAMILY, path: await walk(FAMILY, progressWith(ANSWERED)) };
    const after = (address) => pageAfter(position, address, false);
    assert.deepEqual(
      ["children/2/child", "children/0/pets", "children/2/pets/4/pet", "children", "contact"].map(after),
      ["children/2/school", "children", "children/2/pets", "contact", "review"],
    );
    assert.equal(pageBefore(position, openVisit(position.path, "children/2/school")), "children/2/child");
  });

  it("removes all that lies inside an item, and nothing of an item whose id starts alike", async () => {
    const progress = progressWith({ ...ANSWERED, children: [2, 20], "children/20/child": { name: "Di", age: 1 } });
    removeItem(progress, "children", 2);
    assert.deepEqual(
      [...progress.steps.keys()].filter((key) => key.startsWith("children/2")),
      ["children/20/child"],
    );
  });

  it("ends the whole run at an end step inside an item", async () => {
    const tooOld = step("tooOld", [], { end: true, when: when("age", (age) => age > 5) });
    const tree = treeOf([loop("children", [step("child", ["name", "age"]), tooOld]), step("contact", ["email"])]);
    const path = await walk(tree, progressWith(ANSWERED));
    assert.deepEqual(addressesOf(path), ["children/0/child", "children/2/child", "children/2/tooOld"]);
  });

  it("holds a loop to its fewest items", async () => {
    const path = await walk(treeOf([loop("children", [step("child", ["name"])], 3)]), progressWith(ANSWERED));
    assert.equal(path.next.address, "children");
  });

  it("finds the step at an address", () => {
    const names = ["contact", "children/7/pets/0/pet", "children/x/child", "contact/0/child", "child"].map(
      (address) => stepAt(FAMILY.steps, address)?.name,
    );
    assert.deepEqual(names, ["contact", "pet", undefined, undefined, undefined]);
  });

  it("moves an answer with its field, within each item", async () => {
    const children = loop("children", [
      step("child", ["name"], { stamp: "2" }),
      step("birth", ["age"], { stamp: "2" }),
    ]);
    const changed = treeOf([children], { version: "2" });
    const progress = progressWith(ANSWERED);
    revise(changed, progress);
    assert.deepEqual(answersOf(await walk(changed, progress)).children, [
      { name: "Bo", age: "3" },
      { name: "Cy", age: "9" },
    ]);
  });

  it("opens a section that waits for none of the unfinished ones", async () => {
    const steps = ["a", "b", "c"].map((name) => step(name, [name], { section: name }));
    const sections = new Map(Object.entries({ a: new Set(), b: new Set(), c: new Set(["a"]) }));
    const { visits } = await walk(treeOf(steps, { sections }), progressWith({}));
    assert.deepEqual(
      visits.map(({ isOpen }) => isOpen),
      [true, true, false],
    );
  });

  it("knows that a step may be the last when the next depends on its answer", async () => {
    const steps = [step("a", ["a"]), step("b", ["b"]), step("c", ["c"], { when: when("b", Boolean) })];
    const wizard = treeOf(steps, { review: undefined });
    const path = await walk(wizard, progressWith({}));
    assert.deepEqual(
      path.visits.map((visit) => mayFinish({ wizard, path }, visit)),
      [false, true, true],
    );
  });
});
