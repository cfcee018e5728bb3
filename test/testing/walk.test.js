import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const STEPS = `
title: Permit
steps:
  applicant:
    fields:
      name: { type: string, required: true }
      kind: { type: enum, values: [person, company], required: true }
  company:
    when: kind == "company"
    fields:
      companyNumber: { type: string, required: true }
  party:
    fields:
      day: { type: date, required: true }
      guests: { type: integer, required: true }
      music: { type: boolean }
      map: { type: file }
  tooBig:
    when: guests > 500
    title: Too big
    end: true
  stewards:
    when: guests > 50
    repeat: { min: 1, max: 3 }
    fields:
      stewardName: { type: string, required: true }
finish: keep
`;

const FINISHER = `
  import { finisher, service } from "awning";
  export const kept = service({ name: "kept", create: () => [] });
  export const keep = finisher({
    name: "keep",
    finish: ({ answers, services }) => void services.kept.push(JSON.parse(JSON.stringify(answers))),
  });`;

const stewards = (...names) => names.map((stewardName) => ({ stewardName }));
const ANSWERS = {
  name: "Ada",
  kind: "person",
  day: "2027-06-05",
  guests: 60,
  music: true,
  stewards: stewards("A", "B", "C"),
};

const REVIEWED = `${STEPS}review: true`;
const IN_SECTIONS = `${STEPS}sections: { about: { title: About }, event: { title: Event } }`
  .replace(/^ {2}(applicant|company):$/gm, "$&\n    section: about")
  .replace(/^ {2}(party|tooBig|stewards):$/gm, "$&\n    section: event");

const permit = (definition = REVIEWED) =>
  appWith({ "wizards/permit.yaml": definition, "extensions/keep.js": FINISHER });
const keptBy = (client) => client.app.services.kept;

describe("walking a wizard", () => {
  for (const [kind, definition] of [
    ["a review", REVIEWED],
    ["no review", `${STEPS}review: false`],
    ["a task list", IN_SECTIONS],
  ]) {
    it(`finishes one with ${kind}, and leaves out the answers of a branch that it did not take`, async () => {
      const client = await permit(definition);
      const map = { name: "map.txt", type: "text/plain", content: "here" };
      const page = await client.walk("/permit", { ...ANSWERS, companyNumber: "1", map });
      assert.equal(page.view, "wizard-confirmation");
      assert.equal(keptBy(client).length, 1);
      const [{ map: keptMap, ...others }] = keptBy(client);
      assert.deepEqual(others, ANSWERS);
      assert.deepEqual([keptMap.name, keptMap.size], ["map.txt", 4]);
    });
  }

  it("stops at an error, and goes on from there", async () => {
    const client = await permit();
    const stopped = await client.walk("/permit", { ...ANSWERS, stewards: stewards("A", "", "C") });
    assert.deepEqual([stopped.status, stopped.errors[0].field, keptBy(client)], [422, "stewardName", []]);
    await client.walk(stopped, ANSWERS);
    assert.deepEqual(keptBy(client)[0].stewards, ANSWERS.stewards);
  });

  it("stops at an end page, or where it is told to", async () => {
    const client = await permit();
    assert.match((await client.walk("/permit", { ...ANSWERS, guests: 501 })).url, /\/tooBig$/);
    assert.match((await client.walk("/permit", ANSWERS, { until: "party" })).url, /\/party$/);
    assert.equal((await client.walk("/permit", ANSWERS, { until: "review" })).view, "wizard-review");
    assert.deepEqual(keptBy(client), []);
  });

  it("leaves an object empty when its answer is null", async () => {
    const client = await permit(
      "steps: { a: { fields: { home: { type: object, fields: { town: { type: string } } } } } }",
    );
    assert.equal((await client.walk("/permit", { home: null })).view, "wizard-confirmation");
  });

  it("drops no item in silence", async () => {
    const client = await permit();
    await assert.rejects(
      client.walk("/permit", { ...ANSWERS, stewards: stewards(..."ABCD") }),
      /room for 3 of the 4 items/,
    );
    await assert.rejects(
      client.walk("/permit", { ...ANSWERS, stewards: { stewardName: "A" } }),
      /must be a list of objects/,
    );
    assert.equal((await client.walk("/permit", { ...ANSWERS, stewards: [] })).status, 422);
  });
});
