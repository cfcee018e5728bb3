import assert from "node:assert/strict";
import { describeOnEachDatabase } from "../support/database.js";
import { addBug, asScooby, at, bugOf, idsOf, messagesOf, rowsOf } from "./bugzooky.js";

describeOnEachDatabase("Bugzooky as a tracker", (newDatabase) => {
  let client;
  beforeEach(async () => (client = await asScooby(await newDatabase())));
  const found = async (query) => idsOf(await client.get(`/bugs?${new URLSearchParams(query)}`));

  it("finds words in any case, without their accents and by their start, in comments too", async () => {
    const { id } = await addBug(client, {
      shortDescription: "Crashes in the Café",
      longDescription: "Größe 検索のバグがある wrong",
    });
    await client.submit("/bugs/2", "comment", { text: "The cafeteria is affected." });
    assert.deepEqual(await found({ q: "CRASH cafe" }), [id]);
    assert.deepEqual(await found({ q: "grosse 検索 バグ" }), [id]);
    assert.deepEqual(await found({ q: "affected" }), [2]);
    assert.deepEqual(await found({ q: "#3" }), [3]);
  });

  it("ranks a match in the short description above newer ones elsewhere", async () => {
    const { id } = await addBug(client, { shortDescription: "Something else", longDescription: "The van is slow." });
    assert.deepEqual(await found({ q: "van" }), [4, 3, id]);
    assert.deepEqual(await found({ q: "van", sort: "id" }), [3, 4, id]);
  });

  it("forgets words that an edit removed", async () => {
    await client.submit(at("SingleBug", "?bug=4"), "save", { "bug.shortDescription": "Everyone is back" });
    assert.deepEqual([await found({ q: "vanished" }), await found({ q: "everyone" })], [[], [4]]);
  });

  it("takes search operators and quotes as plain text", async () => {
    for (const q of ['"ghost', "ghost*", "ghost' --", "(ghost):", "!ghost & |", "^ghost\\"]) {
      assert.deepEqual(await found({ q }), [0], q);
    }
    for (const q of ["ghost OR van", "%", "_", '"']) assert.deepEqual(await found({ q }), [], q);
  });

  it("filters and sorts by the URL", async () => {
    assert.deepEqual(await found({ status: "Open", priority: "Blocker", component: 2 }), [1, 4]);
    assert.deepEqual(await found({ owner: 0 }), [3]);
    assert.deepEqual(await found({ sort: "priority" }), [1, 4, 3, 0, 2]);
    assert.deepEqual(await found({ sort: "owner", direction: "desc" }), [1, 2, 3, 4, 0]);
    assert.deepEqual(await found({ sort: "component" }), [0, 2, 1, 4, 3]);
    assert.deepEqual(await found({ sort: "shortDescription" }), [3, 4, 1, 0, 2]);
  });

  it("sorts a renamed person and component by their new names", async () => {
    const page = await client.submit(at("AdministerPeople"), "Save", { "people[4].username": "Ace" });
    await page.submit("save", { "components[3].name": "Basement" });
    assert.deepEqual(await found({ sort: "owner" }), [1, 0, 4, 3, 2]);
    assert.deepEqual(await found({ sort: "component" }), [3, 0, 2, 1, 4]);
  });

  it("names a bad parameter", async () => {
    for (const query of ["status=Sleeping", "page=0", "page=x", "sort=passwordHash", "owner=velma", "owner=999"]) {
      const page = await client.get(`/bugs?${query}`);
      assert.deepEqual([page.status, page.errors[0].field], [422, query.split("=")[0]]);
    }
  });

  it("keeps the search, filters and order from page to page, and counts only so far", async () => {
    const row = {
      component: 1,
      owner: 1,
      priority: "Low",
      shortDescription: "Moth",
      longDescription: "One of a great many, all alike.",
    };
    await client.json(at("MultiBug"), { bugs: Array.from({ length: 520 }, () => row) });
    const first = await client.get("/bugs?q=moth&owner=1&sort=id&direction=desc");
    assert.match(first.text, /More than 500 bugs/);
    const second = await first.follow("Next");
    assert.deepEqual([idsOf(first).at(-1), idsOf(second)[0], idsOf(second).length], [475, 474, 50]);
    assert.match(second.text, /520 bugs/);
    assert.deepEqual(idsOf(await second.follow("Previous")), idsOf(first));
    const last = await client.get("/bugs?q=moth&page=11");
    assert.deepEqual([idsOf(last).length, last.findAll("[rel=next]").length], [20, 0]);
  });

  it("records who changed what, and nothing for a save that changed nothing", async () => {
    const url = at("SingleBug", "?bug=0");
    await client.submit(url, "save", { bug: { priority: "Low", owner: "fred" } });
    await client.submit(url, "save");
    const page = await client.get("/bugs/0");
    assert.equal(page.findAll(".timeline > li").length, 2);
    assert.match(page.text, /Scooby Doo made a change.*Daphne Blake → Fred Jones.*High → Low/);
  });

  it("adds a comment once, however often the button is pressed, and refuses an empty one", async () => {
    const page = await client.get("/bugs/1");
    await Promise.all([1, 2, 3].map(() => page.submit("comment", { text: "Jinkies" })));
    const refused = await page.submit("comment");
    assert.deepEqual(messagesOf(refused), ["Comment is a required field."]);
    assert.equal(refused.findAll(".comment").length, 1);
  });

  it("shows markup in what people wrote as text", async () => {
    const text = '<img src=x onerror="alert(1)">{{ 7 }}{0}';
    const { id } = await addBug(client, { shortDescription: text, longDescription: text });
    await client.submit(`/bugs/${id}`, "comment", { text });
    for (const path of ["/bugs", `/bugs/${id}`, at("Dashboard")]) {
      const page = await client.get(path);
      assert.deepEqual([page.findAll("main img").length, page.text.includes(text)], [0, true], path);
    }
  });

  it("keeps several attachments through an error, lists them, and sends them as sandboxed downloads", async () => {
    const newAttachment = [
      { name: "naïve.html", type: "text/html", content: "<script>alert(1)</script> and more besides" },
      { name: "shot.png", type: "image/png", content: Buffer.from([137, 80, 78, 71]) },
      { name: "empty.txt", type: "text/plain", content: "" },
    ];
    const refused = await client.submit(at("SingleBug", "?bug=2"), "save", {
      newAttachment,
      "bug.shortDescription": "",
    });
    await refused.submit("save", { "bug.shortDescription": "With files" });
    const page = await client.get(at("SingleBug", "?bug=2"));
    assert.match(
      page.text,
      /naïve\.html \(42 bytes\) - <script>alert\(1\)<\/script> and \.\.\..*shot\.png \(4 bytes\) - \[Binary File\]\.\.\./,
    );
    assert.deepEqual(
      page.findAll(".attachments img").map((image) => image.getAttribute("src")),
      ["/attachment/2/1"],
    );

    for (const url of ["/attachment/2/0", at("DownloadAttachment", "?bug=2&attachmentIndex=0")]) {
      const { body, headers } = await client.get(url);
      assert.equal(body.toString(), newAttachment[0].content);
      assert.match(headers["content-disposition"], /^attachment/);
      assert.match(headers["content-security-policy"], /sandbox/);
    }
    assert.equal((await client.get("/attachment/2/2")).body.length, 0);
    for (const url of ["/attachment/2/3", "/attachment/9/0", "/attachment/x/y"])
      assert.equal((await client.get(url)).status, 404);
    assert.equal((await client.another().get("/attachment/2/0")).title, "Bugzooky - Login");
  });

  it("charts the open bugs, each bar leading to its list", async () => {
    const page = await client.get(at("Dashboard"));
    assert.match(page.text, /by status New 3 Assigned 1 .*Blocker 2 Critical 1 High 1 Medium 0 .*Component 2 2/);
    assert.deepEqual(idsOf(await page.follow("High")), [2]);
  });

  it("answers JSON from the same actions", async () => {
    const created = await client.json("/bugs", {
      bug: { shortDescription: "By API", longDescription: "Sent as JSON.", owner: 4 },
    });
    assert.deepEqual([created.status, created.json.bug.id], [201, 5]);
    await client.json("/bugs/5", { bug: { status: "Closed" } }, { method: "PATCH" });
    const { status, owner, shortDescription } = await bugOf(client, 5);
    assert.deepEqual([status, owner.username, shortDescription], ["Closed", "velma", "By API"]);
    assert.equal((await client.json("/bugs/5", { text: "Done." })).json.history.at(-1).text, "Done.");
    assert.deepEqual(
      (await client.json(at("BugList", "?status=Closed"))).json.bugs.map(({ id }) => id),
      [5],
    );
    assert.deepEqual(rowsOf(await client.get("/bugs"))[5].slice(0, 2), [5, "By API"]);

    const refused = await client.json("/bugs", { bug: { longDescription: "No title" } });
    assert.deepEqual([refused.status, refused.json.errors[0].field], [422, "bug.shortDescription"]);
    assert.equal((await client.another().json("/bugs")).status, 401);
  });
});
