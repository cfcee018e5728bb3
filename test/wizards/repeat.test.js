import assert from "node:assert/strict";
import { describeWizard } from "./apps.js";
import { errorsOf, pageOf, SMALL_PARTY, submitted } from "./support.js";

const listed = (page) => page.findAll(".wizard-items bdi").map(({ text }) => text);

describeWizard("a repeated step", (start) => {
  async function withStewards(...names) {
    const client = await start();
    let page = await client.walk("/permit", { ...SMALL_PARTY, guests: 60 }, { until: "stewards" });
    for (const stewardName of names) page = await page.submit("add", { stewardName });
    return { client, page };
  }

  it("lists its items although the application has a view named wizard-items", async () => {
    const steps = { pets: { repeat: true, fields: { pet: { type: "string" } } } };
    const client = await start({ steps }, { files: { "views/wizard-items.liquid": "Something else" } });
    assert.deepEqual(listed(await client.submit("/permit", "add", { pet: "Rex" })), ["Rex"]);
  });

  it("lists first the button that Enter presses, although its items stand above it", async () => {
    assert.equal((await withStewards("A")).page.buttons[0], "next");
  });

  it("adds, changes and removes items, and gives them as a list", async () => {
    const { client, page } = await withStewards("A", "B");
    const changing = await page.follow("Change Item 2");
    assert.equal(changing.input("stewardName"), "B");
    const changed = await changing.submit("add", { stewardName: "Bea" });
    const removed = await changed.submit("remove=0", { stewardName: "C" });
    assert.deepEqual([listed(removed), removed.input("stewardName")], [["Bea"], "C"]);
    // Enter presses the first button, and one with no name means "next".
    assert.equal(removed.find("main form [type=submit]").getAttribute("name"), undefined);
    await (await removed.submit("next")).submit("finish");
    assert.deepEqual((await submitted(client))[0].stewards, [{ stewardName: "Bea" }, { stewardName: "C" }]);
  });

  it("moves on from an empty form only once it has its fewest items", async () => {
    const { page } = await withStewards();
    assert.deepEqual(errorsOf(await page.submit("next")), ["stewardName"]);
    const one = await page.submit("add", { stewardName: "A" });
    assert.deepEqual(errorsOf(await one.submit("add")), ["stewardName"]);
    const review = await one.submit("next");
    assert.equal(pageOf(review), "review");
    await (await review.follow("Add or remove")).submit("remove=0");
    assert.equal(pageOf(await review.submit("finish")), "stewards");
  });

  it("offers no more than its most, and refuses one more that is posted anyway", async () => {
    const { client, page } = await withStewards("A", "B", "C");
    assert.equal(page.buttons.includes("add"), false);
    const refused = await client.post(page.url, { add: "", stewardName: "D" });
    assert.deepEqual([refused.status, refused.input("stewardName"), listed(refused)], [422, "D", ["A", "B", "C"]]);
    assert.match(refused.text, /at most 3/);
    assert.equal(pageOf(await page.submit("next")), "review");
  });

  it("adds and removes once for a double click", async () => {
    const { page } = await withStewards("A");
    const [, added] = await Promise.all([1, 2].map(() => page.submit("add", { stewardName: "B" })));
    assert.deepEqual(listed(added), ["A", "B"]);
    await added.submit("remove=0");
    assert.deepEqual(listed(await added.submit("remove=0")), ["B"]);
  });

  it("replaces no item from an empty form that another tab has used meanwhile", async () => {
    const { page } = await withStewards("A");
    await page.submit("add", { stewardName: "B" });
    assert.equal(pageOf(await page.submit("next")), "review");
    await page.submit("add", { stewardName: "D" });
    assert.deepEqual(listed(await page.submit("add", { stewardName: "D" })), ["A", "B", "D"]);
  });

  it("keeps an item and says how many are needed, when there are too few", async () => {
    const client = await start({ steps: { pair: { repeat: { min: 2 }, fields: { who: { type: "string" } } } } });
    const short = await client.submit("/permit", "next", { who: "A" });
    assert.deepEqual(listed(short), ["A"]);
    assert.match(short.text, /at least 2/);
    assert.deepEqual(listed(await short.submit("add")), ["A"]);
    assert.equal(pageOf(await short.submit("next", { who: "B" })), "review");
  });

  it("may stay empty, and later conditions see its list", async () => {
    const client = await start({
      steps: {
        pets: {
          repeat: true,
          fields: { size: { type: "enum", values: ["s", "l"], default: "s" }, pet: { type: "string", required: true } },
        },
        vet: { when: "pets.size > 0", fields: { vet: { type: "string" } } },
      },
    });
    await (await client.submit("/permit", "next")).submit("finish");
    assert.deepEqual(await submitted(client), [{ pets: [] }]);
    assert.equal(pageOf(await client.submit("/permit", "next", { pet: "Rex" })), "vet");
  });
});
