import assert from "node:assert/strict";
import { describeWizard } from "./apps.js";
import { addressOf, reviewed, submitted } from "./support.js";

const GRANT = `steps:
  sites:
    repeat: { min: 1 }
    steps:
      siteCost: { fields: { cost: { type: money, currency: GBP, required: true } } }
  offer:
    title: "You could get {{ grant }}"
    fields:
      grant: { type: money, currency: GBP, compute: 'sites | sum: "cost" | times: 0.4 | at_most: 50000' }
  large: { when: grant > 1000, fields: { plan: { type: string, required: true } } }
`;

const GIVEN = { tenth: "0.10", fifth: "0.20", huge: "12345678901234567890.12", three: 3, zero: 0, word: "1e999999999" };

/** A type, a calculation over `GIVEN`, and its result. */
const RESULTS = [
  ["decimal", "tenth | plus: fifth", "0.30"],
  ["decimal", "0.1 | plus: 0.2", "0.3"],
  ["decimal", "huge | minus: 0.01", "12345678901234567890.11"],
  ["decimal", "huge | times: 100", "1234567890123456789012.00"],
  ["decimal", "1.00000000000000000001 | times: three", "3.00000000000000000003"],
  ["decimal", "0.0000001 | times: 0.001", "0.0000000001"],
  ["decimal", "2 | divided_by: three", "0.66666666666666666667"],
  ["decimal", "1 | divided_by: three | times: three | floor", "1"],
  ["decimal", "1.005 | round: 2", "1.01"],
  ["decimal", "-2.5 | round", "-3"],
  ["decimal", "-0.001 | round: 2", "0.00"],
  ["decimal", "-1.5 | floor | abs | plus: (-1.5 | ceil)", "1"],
  ["decimal", "-0.7 | modulo: fifth | at_least: 0.05", "0.10"],
  ["money, currency: GBP", "1.005 | times: 1", "1.01"],
  ["money, currency: GBP", "1.0049 | times: 1", "1.00"],
  ["money, currency: GBP", "three", "3.00"],
  ["money, currency: JPY", "100 | divided_by: 8", "13"],
  ["money, currency: KWD", "1 | divided_by: three", "0.333"],
  ["integer", "7 | divided_by: 2", 4],
  ["integer", "huge", null],
  ["number", "tenth | times: three", 0.3],
  ["boolean", "(tenth | plus: fifth) == 0.3", true],
  ["string", 'three | append: " rooms"', "3 rooms"],
  ["integer", '"2000-01-01" | age: "2018-01-01"', 18],
  ["boolean", 'today > "2020-01-01"', true],
  ["decimal", "unanswered | plus: three", "3"],
  ["decimal", "unanswered", null],
  ["decimal", "word | plus: 1", null],
  ["decimal", "three | divided_by: zero | default: 0", "0"],
  ["decimal", "three | modulo: unanswered", null],
  ["decimal", "three | divided_by: zero | plus: 1", null],
  ["decimal", "previous | plus: 1", null],
];

describeWizard("a computed answer", (start) => {
  it("is shown by its step, ignores a post, follows a changed answer, and is seen like any other", async () => {
    const client = await start(GRANT);
    const offer = await client.walk("/permit", { sites: [{ cost: "0.10" }, { cost: "1000.21" }] }, { until: "offer" });
    assert.deepEqual([offer.find("h1").text, reviewed(offer)], ["You could get £400.12", [["grant", "£400.12"]]]);
    assert.equal(offer.findAll("[name=grant]").length, 0);
    const review = await client.post(offer.url, { next: "", grant: "50000" });
    assert.deepEqual(reviewed(review).at(-1), ["grant", "£400.12"]);
    assert.match(review.text, /You could get £400\.12/);
    assert.equal(review.findAll("[data-field=grant] a").length, 0);

    const large = await (await review.follow("Change Cost (Item 1)")).submit("next", { cost: "200000" });
    assert.equal(addressOf(large), "large");
    await (await large.submit("next", { plan: "Swings" })).submit("finish");
    assert.equal((await submitted(client))[0].grant, "50000.00");
  });

  it("is exact, rounds to its type, and has no result where there is none", async () => {
    const fields = RESULTS.map(
      ([type, compute], index) =>
        `      r${index}: { type: ${type}, compute: '${compute.replace("previous", `r${index - 1}`)}' }`,
    );
    const client = await start(`steps:
  given:
    fields:
      tenth: { type: decimal }
      fifth: { type: decimal }
      huge: { type: decimal }
      three: { type: integer }
      zero: { type: integer }
      word: { type: string }
      unanswered: { type: decimal }
  exact: { when: "(tenth | plus: fifth) > 0.3", end: true }
  results:
    title: "{{ tenth | plus: fifth }} {{ 1 | divided_by: three }}"
    fields:
${fields.join("\n")}`);
    const page = await client.walk("/permit", GIVEN, { until: "results" });
    assert.deepEqual(
      [page.find("h1").text, reviewed(page).at(-1)[1]],
      ["0.3 0.3333333333333333", "Cannot be worked out"],
    );
    await (await page.submit("next")).submit("finish");
    const [answers] = await submitted(client);
    assert.deepEqual(
      RESULTS.map(([type, compute], index) => [type, compute, answers[`r${index}`]]),
      RESULTS,
    );
  });

  it("reads the fields above it in each item, and holds the person up when it is required and has no result", async () => {
    const client = await start(`steps:
  lines:
    repeat: true
    fields:
      price: { type: decimal }
      people: { type: integer }
      each: { type: decimal, required: true, compute: "price | divided_by: people" }
      why: { type: string, required: true, when: each > 100 }`);
    const first = await client.get("/permit");
    assert.deepEqual(reviewed(first), [["each", "Worked out when you continue"]]);
    assert.match((await first.submit("add", { price: "9", people: 0 })).text, /cannot be worked out/);
    assert.deepEqual(
      (await first.submit("add", { price: "900", people: 2 })).errors.map(({ field }) => field),
      ["why"],
    );
    await client.walk("/permit", { lines: [{ price: "9", people: 2 }] });
    assert.deepEqual(await submitted(client), [{ lines: [{ price: "9", people: 2, each: "4.5" }] }]);
  });
});
