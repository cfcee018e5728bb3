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

  it("never give an empty password box the password of another row", async () => {
    const row = "{ name: { type: string }, age: { type: integer }, pin: { type: password, required: true } }";
    const client = await appWith({
      "wizards/team.yaml": `steps: { team: { fields: { users: { type: list, editable: true, item: { type: object, fields: ${row} } } } } }`,
    });
    const missing = (page) => page.errors.map(({ field }) => field);
    async function answered() {
      client.cookies.clear();
      const page = await client.submit("/team", "_add", { users: [{ name: "Ada" }] });
      const users = [
        { name: "Ada", pin: "1111" },
        { name: "Bo", pin: "2222" },
      ];
      await page.submit("next", { users });
      return client.get(page.url);
    }

    let page = await (await answered()).submit("next", { "users[0].name": "Adah", "users[0].age": "x" });
    assert.deepEqual(missing(await page.submit("next", { "users[0].age": "3" })), [], "No row has moved.");

    page = await (await answered()).submit("_remove=users[0]");
    page = await page.submit("next", { "users[0].name": "Bob", "users[0].age": "x" });
    page = await page.submit("next");
    assert.deepEqual(missing(await page.submit("next", { "users[0].age": "3" })), ["users[0].pin"]);

    page = await (
      await answered()
    ).submit("next", { "users[0].name": "", "users[1].name": "Bob", "users[1].age": "x" });
    page = await client.get(page.url);
    assert.equal(page.input("users[0].name"), "Bob");
    assert.deepEqual(missing(await page.submit("next", { "users[0].age": "3" })), ["users[0].pin"]);

    const stale = await answered();
    await (await stale.submit("_remove=users[0]")).submit("next", { "users[0].pin": "2222" });
    assert.deepEqual(missing(await stale.submit("next")), ["users[0].pin", "users[1].pin"]);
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
