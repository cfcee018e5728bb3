import assert from "node:assert/strict";
import { converter, field, finisher, interceptor, wizard } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { gate } from "../store/stores.js";
import { pageOf, submitted } from "./support.js";

const asking = (name, more = {}) => ({ fields: { [name]: field.string() }, ...more });
const nothing = () => {};
const ALL = ["a next", "a finish", "b next", "b finish", "review finish"];

function appOf(definition, extension) {
  const steps = { a: asking("a"), b: asking("b"), ...definition.steps };
  const files = { "wizards/permit.js": exporting(wizard({ ...definition, steps })) };
  return appWith(extension ? { ...files, "extensions/own.js": exporting(extension) } : files);
}

describe("A wizard's posts that share their commit", () => {
  const CASES = [
    ["are all, where it has no code", {}, ALL],
    ["leave out a step with a check", { steps: { b: asking("b", { check: nothing }) } }, ["a next"]],
    ["leave out a step with options", { steps: { a: asking("a", { options: { a: () => [] } }) } }, ["b next"]],
    ["leave out a step with files", { steps: { b: { fields: { b: field.list(field.file()) } } } }, ["a next"]],
    ["leave out its own finisher", { finish: nothing }, ["a next", "b next"]],
    ["leave out the last step, where that finishes", { finish: nothing, review: false }, ["a next"]],
    [
      "leave out a step that may turn out to be the last",
      { finish: nothing, review: false, steps: { b: asking("b", { when: 'a == "x"' }) } },
      [],
    ],
    [
      "leave out a finisher that replaces a built-in",
      {},
      ["a next", "b next"],
      finisher({ name: "store", finish: nothing }),
    ],
    ["are none, where it loads", { load: nothing }, []],
    ["are none, where a converter replaces a built-in", {}, [], converter({ name: "string", convert: (text) => text })],
    [
      "are none, where an interceptor runs in the transaction",
      {},
      [],
      interceptor({ name: "audit", stages: ["eventHandling"], intercept: (_, proceed) => proceed() }),
    ],
  ];
  for (const [title, definition, expected, extension] of CASES) {
    it(title, async () => {
      const { sharesCommit } = (await appOf(definition, extension)).app.runtime.routes.find("permit");
      const shares = ([page, event]) => sharesCommit?.({ event, input: { path: new Map([["_page", page]]) } });
      assert.deepEqual(
        ALL.filter((post) => shares(post.split(" "))),
        expected,
      );
    });
  }

  it("are answered while another person's check is still waiting", async () => {
    const [entered, finish] = [gate(), gate()];
    const check = () => (entered.open(), finish);
    const client = await appOf({ steps: { b: asking("b", { check }) } });
    const second = await client.submit("/permit", "next", { a: "early" });
    const first = await client.get("/permit");
    const [quick, slow] = [first.submit("next", { a: "quick" }), second.submit("next", { b: "slow" })];
    await entered;
    assert.equal(pageOf(await quick), "b");
    finish.open();
    assert.equal(pageOf(await slow), "review");
  });

  it("submit once when the finish is pressed many times at once", async () => {
    const client = await appOf({});
    const review = await (await client.submit("/permit", "next", { a: "1" })).submit("next", { b: "2" });
    const pages = await Promise.all(Array.from({ length: 8 }, () => review.submit("finish")));
    assert.deepEqual(pages.map(pageOf), Array(8).fill("done"));
    assert.deepEqual(await submitted(client), [{ a: "1", b: "2" }]);
  });
});
