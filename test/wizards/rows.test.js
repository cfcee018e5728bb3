import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const WIZARD = `
steps:
  goods:
    fields:
      lines:
        type: list
        editable: true
        item: { type: object, fields: { item: { type: string }, qty: { type: integer }, scan: { type: file } } }
`;
const scan = (name) => ({ name, content: name });

describe("the row buttons on a wizard's step", () => {
  it("remove a default row for good, on a step whose answers are under one name too", async () => {
    const days = "{ type: list, editable: true, item: { type: string }, default: [Mon, Tue] }";
    const client = await appWith({
      "wizards/plan.yaml": `steps: { week: { under: week, fields: { days: ${days} } } }`,
    });
    const page = await client.submit("/plan", "_remove=week.days[0]");
    assert.doesNotMatch((await page.submit("next")).text, /Mon|Tue.*Tue/);
    const boxes = (await client.get(page.url)).findAll("input[name^=week]");
    assert.deepEqual(boxes.map((box) => box.getAttribute("value")).filter(Boolean), ["Tue"]);
  });

  it("keep text and files with their rows, and store nothing", async () => {
    const client = await appWith({ "wizards/order.yaml": WIZARD });
    let page = await client.get("/order");
    page = await page.submit("_add", { lines: [{ item: "A", scan: scan("a.txt") }] });
    page = await page.submit("_add");
    page = await page.submit("_remove=lines[1]", { "lines[2]": { item: "C", qty: "3x", scan: scan("c.txt") } });
    assert.deepEqual([page.status, page.errors, page.input("lines[1].qty")], [200, [], "3x"]);
    const address = page.url;
    assert.equal((await client.get(address)).input("lines[0].item"), "");

    const review = await page.submit("next", { "lines[1].qty": "3" });
    assert.match(review.text, /a\.txt.*c\.txt/s);
    const changed = await (await client.get(address)).submit("_remove=lines[0]");
    assert.match((await client.get(review.url)).text, /a\.txt/);
    const { text } = await (await changed.submit("_add")).submit("next");
    assert.match(text, /Item C .*Scan c\.txt/s);
    assert.doesNotMatch(text, /a\.txt|Lines 2/);
  });
});
