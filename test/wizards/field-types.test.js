import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { fieldType, wizard } from "awning";
import { parse } from "yaml";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { errorsOf, pageOf, reviewed, rowsOf, submitted } from "./support.js";

const height = fieldType({
  name: "height",
  parts: ["feet", "inches"],
  options: { unit: { type: "string" } },
  convert: ({ feet, inches }, { fail }) => (/^\d+$/.test(feet + inches) ? feet * 12 + +inches : fail("Not a height.")),
  split: (value) => ({ feet: String(Math.floor(value / 12)), inches: String(value % 12) }),
  format: (value, { options }) => `${Math.floor(value / 12)} ${options.unit ?? "ft"} ${value % 12} in`,
});
const weight = fieldType({
  name: "weight",
  convert: (text) => ({ grams: parseFloat(text) * 1000 }),
  format: ({ grams }) => `${grams / 1000} kg`,
  comparable: ({ grams }) => grams,
});
const pin = fieldType({ name: "pin", secret: true, convert: (text) => text });
const extensions = [height, weight, pin];

const RIDE = `steps:
  rider:
    fields:
      height: { type: height, unit: feet, required: true }
      bag: { type: weight }
      pin: { type: pin }
  tall: { when: height > 72 and bag > 5000, fields: { duck: { type: boolean } } }
  friends: { repeat: true, fields: { friend: { type: height, default: 60 } } }
`;

describe("an application's field type in a wizard", () => {
  it("is asked, kept, compared, reviewed and submitted", async () => {
    const client = await appWith({ "wizards/permit.yaml": RIDE }, { extensions });
    const wrong = await client.submit("/permit", "next", { "height.feet": "six", "height.inches": "2", bag: "6" });
    assert.deepEqual([errorsOf(wrong), (await client.get(wrong.url)).input("height.feet")], [["height"], "six"]);
    const tall = await wrong.submit("next", { "height.feet": "6", pin: "secret-pin" });
    assert.equal(pageOf(tall), "tall");
    const friends = await (await tall.submit("next")).submit("add", { "friend.feet": "4", "friend.inches": "1" });
    const review = await friends.submit("next");
    assert.deepEqual(Object.fromEntries(reviewed(review)), {
      height: "6 feet 2 in",
      bag: "6 kg",
      pin: "••••••••",
      duck: "No",
      friend: "4 ft 1 in",
    });
    assert.doesNotMatch(JSON.stringify(await rowsOf(client, "awning_runs")), /secret-pin/);
    await review.submit("finish");
    assert.deepEqual(await submitted(client), [
      { height: 74, bag: { grams: 6000 }, duck: false, friends: [{ friend: 49 }] },
    ]);
  });

  it("is filled from what load gives", async () => {
    const loading = wizard({ ...parse(RIDE), load: () => ({ answers: { height: 65, bag: { grams: 1500 } } }) });
    const page = await (await appWith({ "wizards/permit.js": exporting(loading) }, { extensions })).get("/permit");
    assert.deepEqual(
      ["height.feet", "height.inches", "bag"].map((name) => page.input(name)),
      ["5", "5", "1.5 kg"],
    );
  });

  it("has its options checked at their line, and accepted by the schema for editors", async () => {
    const mistaken = appWith({ "wizards/permit.yaml": RIDE.replace("unit: feet", "unti: feet") }, { extensions });
    await assert.rejects(mistaken, { line: 4, message: /"unti".*"unit"/ });
    const schema = JSON.parse(readFileSync(new URL("../../schemas/wizard.schema.json", import.meta.url), "utf8"));
    assert.equal(new Ajv({ strict: false }).validate(schema, parse(RIDE)), true);
  });
});
