import assert from "node:assert/strict";
import { sweepRuns } from "#platform/wizards/sweep.js";
import { describeWizard } from "./apps.js";
import { errorsOf, fileOf, pageOf, rowsOf, submitted } from "./support.js";

const UPLOADS = {
  steps: {
    intro: { text: "Have your files ready." },
    papers: {
      fields: {
        count: { type: "integer", required: true },
        map: { type: "file", maxSize: 100 },
        photos: { type: "list", maxLength: 3, item: { type: "file" } },
      },
    },
  },
};

const held = (page) => page.findAll(".kept-files a").map(({ text }) => text);
const stored = async (client) => (await rowsOf(client, "awning_files")).map(({ name }) => name).sort();

describeWizard("a wizard's files", (start) => {
  async function withFiles(options) {
    const client = await start(UPLOADS, options);
    const papers = await client.submit("/permit", "next");
    const page = await papers.submit("next", {
      count: "x",
      map: fileOf("map.txt"),
      photos: [fileOf("a.txt"), fileOf("b.txt")],
    });
    return { client, page };
  }

  it("survive an error in another field, back and a restart, and go with the submission", async () => {
    const { client, page } = await withFiles();
    assert.deepEqual([errorsOf(page), held(page)], [["count"], ["map.txt", "a.txt", "b.txt"]]);
    const intro = await page.submit("back");
    const restarted = await client.restart();
    const review = await (await restarted.submit(intro.url, "next")).submit("next", { count: 1 });
    assert.equal((await review.follow("b.txt")).body.toString(), "The content of b.txt");
    await review.submit("finish");
    const [{ map, photos }] = await submitted(restarted);
    assert.deepEqual([map.name, map.size, photos.map(({ name }) => name)], ["map.txt", 22, ["a.txt", "b.txt"]]);
    assert.deepEqual(await stored(restarted), ["a.txt", "b.txt", "map.txt"]);
  });

  it("can be replaced, added to and removed, which deletes the old ones", async () => {
    const { client, page } = await withFiles();
    const first = page.findAll("[name=_remove]")[1].getAttribute("value");
    await page.submit("next", { count: 1, map: fileOf("new.txt"), photos: [fileOf("c.txt")], _remove: [first] });
    assert.deepEqual(held(await client.get(page.url)), ["new.txt", "b.txt", "c.txt"]);
    assert.deepEqual(await stored(client), ["b.txt", "c.txt", "new.txt"]);
  });

  it("are not doubled by a double click", async () => {
    const { client, page } = await withFiles();
    await Promise.all([1, 2].map(() => page.submit("next", { count: 1, photos: [fileOf("c.txt")] })));
    assert.deepEqual(await stored(client), ["a.txt", "b.txt", "c.txt", "map.txt"]);
  });

  it("are told apart by their content, in a list and in the items of a step", async () => {
    const photo = (content) => fileOf("image.jpg", content);
    const client = await start(UPLOADS);
    const wrong = await (
      await client.submit("/permit", "next")
    ).submit("next", { photos: [photo("AAA"), photo("BBB")] });
    assert.equal(held(await wrong.submit("next", { photos: [photo("CCC")] })).length, 3);

    const other = await start({ steps: { scans: { repeat: true, fields: { scan: { type: "file" } } } } });
    const empty = await other.get("/permit");
    for (const content of ["AAA", "BBB", "BBB"]) await empty.submit("add", { scan: photo(content) });
    assert.equal((await stored(other)).length, 2);
  });

  it("stay when a replacement is refused, on back too", async () => {
    const { page } = await withFiles();
    for (const button of ["next", "back"]) {
      const refused = await page.submit(button, { count: 1, map: fileOf("big.txt", "x".repeat(101)) });
      assert.deepEqual([errorsOf(refused), held(refused)[0]], [["map"], "map.txt"]);
    }
  });

  it("are named when their list has no room for them", async () => {
    const { page } = await withFiles();
    const refused = await page.submit("next", { count: 1, photos: [fileOf("c.txt"), fileOf("d.txt")] });
    assert.match(refused.text, /not added: c.txt, d.txt/);
    assert.deepEqual(held(refused), ["map.txt", "a.txt", "b.txt"]);
  });

  it("keep the texts when an upload passes the limit", async () => {
    const { page } = await withFiles({ config: { limits: { upload: "1kb" } } });
    const refused = await page.submit("next", { count: 7, photos: [fileOf("huge.txt", "x".repeat(5000))] });
    assert.deepEqual(
      [refused.status, refused.input("count"), held(refused)],
      [413, "7", ["map.txt", "a.txt", "b.txt"]],
    );
  });

  it("are fetched only by their owner, from their own run, as a download", async () => {
    const { client, page } = await withFiles();
    const url = page.find(".kept-files a").getAttribute("href");
    assert.match((await client.get(url)).headers["content-disposition"], /^attachment/);
    assert.equal((await client.another().get(url)).status, 404);
    const other = await client.get("/permit");
    assert.equal((await client.get(other.url.replace("intro", url.slice(url.indexOf("files/"))))).status, 404);
  });

  it("are deleted with a run that is cancelled or swept", async () => {
    const cancelled = await withFiles();
    assert.equal(pageOf(await cancelled.page.submit("cancel")), "cancelled");
    assert.deepEqual(await stored(cancelled.client), []);
    const { client } = await withFiles();
    await sweepRuns(client.app.runtime.store, Date.now());
    assert.equal((await stored(client)).length, 3);
    await sweepRuns(client.app.runtime.store, Date.now() + 31 * 24 * 3600_000);
    assert.deepEqual([await stored(client), await rowsOf(client, "awning_runs")], [[], []]);
  });
});
