import assert from "node:assert/strict";
import { describeWizard } from "./apps.js";
import { beside, errorsOf, fileOf, pageOf, rowsOf, submitted } from "./support.js";

const STORIES = {
  steps: {
    stories: { repeat: true, fields: { story: { type: "text" }, scan: { type: "file" } } },
    last: { fields: { remark: { type: "text" } } },
  },
};

const text = (length, letter = "x") => letter.repeat(length);
const listed = (page) => page.findAll(".wizard-items bdi").map((item) => item.text);
const storedFiles = async (client) => (await rowsOf(client, "awning_files")).map(({ name }) => name).sort();
const from = (address) => ({ headers: { "x-forwarded-for": address } });

describeWizard("the limits of a run", (start) => {
  async function withStories(limits, ...stories) {
    const client = await start(STORIES, { config: { limits } });
    let page = await client.get("/permit");
    for (const story of stories) page = await page.submit("add", typeof story === "string" ? { story } : story);
    return { client, page };
  }

  for (const button of ["add", "next", "save"]) {
    it(`give the form back with its text past runText, on ${button}, and store none of it`, async () => {
      const { client, page } = await withStories({ runText: "10kb" }, text(4000), text(4000));
      const refused = await page.submit(button, { story: text(4000, "y") });
      assert.deepEqual([refused.status, refused.input("story"), listed(refused).length], [413, text(4000, "y"), 2]);
      assert.match(refused.errors[0].message, /longer than this form can keep \(10/);
      assert.doesNotMatch(JSON.stringify(await rowsOf(client, "awning_runs")), /yyyy/);
    });
  }

  it("make room for the typed text and its file when an item is removed", async () => {
    const { client, page } = await withStories({ runText: "10kb" }, text(4000), text(4000));
    const refused = await page.submit("add", { story: text(4000, "y"), scan: fileOf("scan.txt") });
    const review = await (await (await refused.submit("remove=0")).submit("next")).submit("next");
    await review.submit("finish");
    const [{ stories }] = await submitted(client);
    assert.deepEqual([stories.length, stories[1].story, stories[1].scan.name], [2, text(4000, "y"), "scan.txt"]);
  });

  it("count drafts, bytes and escapes, but not the answer that a post replaces", async () => {
    const { client, page } = await withStories({ runText: "10kb" }, text(9000));
    for (const story of [text(500, "語"), text(700, '"')])
      assert.equal((await page.submit("save", { story })).status, 413);
    const changed = await (await page.follow("Change Item 1")).submit("add", { story: text(9000, "z") });
    assert.equal(changed.status, 200);
    await changed.submit("save", { story: text(900) });
    assert.equal((await client.submit(`${beside(page, "stories")}?_item=0`, "add", { story: text(9500) })).status, 413);
  });

  it("keep the text and name the file past runFiles", async () => {
    const scan = (name) => fileOf(name, text(4000));
    const { client, page } = await withStories({ runFiles: "10kb" }, { scan: scan("a.txt") }, { scan: scan("b.txt") });
    const refused = await page.submit("add", { story: "Mine", scan: scan("c.txt") });
    assert.deepEqual([refused.status, errorsOf(refused), refused.input("story")], [413, ["scan"], "Mine"]);
    assert.match(refused.errors[0].message, /not added: c.txt.*10/);
    assert.deepEqual(
      [await storedFiles(client), (await client.get(page.url)).input("story")],
      [["a.txt", "b.txt"], "Mine"],
    );
    await (await page.follow("Change Item 1")).submit("add", { scan: scan("new.txt") });
    assert.deepEqual(await storedFiles(client), ["b.txt", "new.txt"]);
  });

  it("let a run that is already past them be shrunk and finished, but not grow", async () => {
    const big = (name) => ({ story: text(9000), scan: fileOf(name, text(9000)) });
    const { client, page } = await withStories({}, big("a.txt"), big("b.txt"), big("c.txt"));
    await client.close();
    const limits = { runText: "10kb", runFiles: "10kb" };
    const strict = await start(STORIES, { database: client.database, config: { limits } });
    for (const [name, value] of client.cookies) strict.cookies.set(name, value);
    const opened = await strict.get(page.url);
    assert.equal((await opened.submit("add", { story: "One more" })).status, 413);
    const shrunk = await (await opened.follow("Change Item 1")).submit("add", { story: text(8000) });
    await (await (await shrunk.submit("next")).submit("next", { remark: "Needed" })).submit("finish");
    const [{ stories, remark }] = await submitted(strict);
    assert.deepEqual([stories.map(({ story }) => story.length), remark], [[8000, 9000, 9000], "Needed"]);
  });

  it("give the first page back with its text past runsPerAddress, and leave other runs and networks alone", async () => {
    const client = await start(STORIES, { config: { trustProxy: ["loopback"], limits: { runsPerAddress: 2 } } });
    const begin = (address, button = "add") =>
      client.another().submit("/permit", button, { story: "Mine" }, from(address));
    const [open] = [await begin("2001:db8::1"), await begin("2001:db8::2")];
    const refused = await begin("2001:db8::3");
    assert.deepEqual([refused.status, refused.input("story")], [429, "Mine"]);
    assert.match(refused.errors[0].message, /from your network/);
    const fresh = client.another();
    const headers = { ...from("2001:db8::4").headers, "sec-fetch-site": "same-origin" };
    await fresh.post((await fresh.get("/permit")).url, { cancel: "" }, { headers });
    assert.equal((await rowsOf(client, "awning_runs")).length, 2);
    assert.equal(pageOf(await open.submit("next", {}, from("2001:db8::1"))), "last");
    assert.equal((await begin("2001:db8:0:1::1")).status, 200);
  });

  it("give the form back past body and fields, with as much as was read", async () => {
    const { client, page } = await withStories({ body: "5kb", fields: 20 }, "First");
    const last = await page.submit("next");
    const long = await last.submit("next", { remark: text(9000) });
    assert.equal(long.status, 413);
    assert.match(long.input("remark"), /^x{4000,}$/);
    const extra = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`extra${index}`, "1"]));
    const many = await client.post(last.url, { next: "", remark: "Mine", ...extra });
    assert.deepEqual([many.status, many.input("remark")], [413, "Mine"]);
    const item = await page.submit("add", { story: text(9000) });
    assert.deepEqual([item.status, listed(item)], [413, ["First"]]);
    assert.match(item.input("story"), /^x{4000,}$/);
  });

  it("shorten a long answer in the list and the review, at a whole character, and submit all of it", async () => {
    const story = `${text(99)}👩‍👩‍👧${text(3000)}`;
    const { client, page } = await withStories({}, story);
    assert.deepEqual(listed(page), [`${text(99)}…`]);
    const review = await (await page.submit("next")).submit("next");
    assert.equal(review.find("[data-field=story] bdi").text, `${story.slice(0, 1000)}…`);
    assert.match(review.text, /whole answer will be sent/);
    await review.submit("finish");
    assert.equal((await submitted(client))[0].stories[0].story, story);
  });
});
