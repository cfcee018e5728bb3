import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { appWith } from "../support/app.js";

const readme = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
const blocks = [...readme.matchAll(/^```\w+ title="(.+?)"\n([^]*?)^```$/gm)];
const files = Object.fromEntries(blocks.map(([, file, text]) => [file, text]));

describe("the README's code", () => {
  it("has a wizard that is a whole service by itself", async () => {
    const client = await appWith({ "wizards/permit.yaml": files["wizards/permit.yaml"] });
    const answers = { street: "Mill Lane", guests: 80, stewards: [{ name: "First" }, { name: "Second" }] };
    const review = await client.walk("/permit", answers, { until: "review" });
    assert.match(review.text, /Mill Lane.*80.*First.*Second/);
    assert.match((await review.submit("finish")).text, /\w{4}-\w{4}-\w{4}/);
  });

  it("has an action, its view and an extension that work together", async () => {
    const client = await appWith(files);
    const failed = await client.submit("/Tip.action", "calculate", { bill: "1,5" });
    assert.deepEqual([failed.status, failed.input("bill")], [422, "1,5"]);
    assert.match((await failed.submit("calculate", { bill: "$1,000" })).text, /Leave \$150\.00\./);
    const audited = client.logged.filter(({ message }) => message === "Handling an event");
    assert.deepEqual(
      audited.map(({ action, event }) => [action, event]),
      [["tip", "calculate"]],
    );
  });
});
