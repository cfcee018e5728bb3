import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { action, field, redirect } from "awning";
import { appWith } from "../support/app.js";
import { describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";
import { FORM, MULTIPART, multipart, openSocket } from "./support.js";

const LIMITS = { body: 20_000, fields: 40, files: 2, upload: 100_000 };
const STORY = "Zoë 日本 😀 100% & more. ";

/** The same form as an action and as a wizard's step. `calls` lists the application's code that took the answers. */
async function application({ hasFile, limits, ...options } = {}) {
  const calls = [];
  const fields = {
    title: field.string(),
    story: field.text(),
    ...(hasFile && { photo: field.file() }),
    after: field.string(),
    agree: field.boolean({ default: true }),
  };
  const save = () => (calls.push("save"), redirect("/note"));
  const events = { save, draft: { validate: false, handle: save }, skip: { bind: false, handle: save } };
  const client = await appWith(
    {
      "actions/note.js": exporting(
        action({
          url: "/note",
          view: "note",
          fields,
          events,
          defaultEvent: "save",
          check: () => void calls.push("check"),
        }),
      ),
      "views/note.liquid": `
        {% layout-render "standard", title: "Note" %}{% layout-component "contents" %}{% form %}{% errors %}
          ${Object.keys(fields)
            .map((name) => `{% field "${name}" %}`)
            .join("")}
          {% submit "save" %}{% submit "draft" %}{% submit "skip" %}
        {% endform %}{% endlayout-component %}{% endlayout-render %}`,
      "wizards/permit.yaml": `
        title: Permit
        steps:
          about:
            fields:
              title: { type: string }
              story: { type: text }
              ${hasFile ? "photo: { type: file }" : ""}
              after: { type: string }
              agree: { type: boolean, default: true }
        review: true
        finish: store`,
    },
    { config: { limits: { ...LIMITS, ...limits } }, ...options },
  );
  return Object.assign(client, { calls });
}

const PAGES = [
  ["an action", "/note", "save"],
  ["a wizard's step", "/permit", "next"],
];

const hiddenOf = (page) =>
  page
    .findAll("form[method=post] input[type=hidden]")
    .map((input) => ["name", "value"].map((part) => input.getAttribute(part)));
const addressOf = (page) => page.find("form[method=post]").getAttribute("action");

function encode(pairs, isMultipart) {
  if (!isMultipart) return { headers: FORM, body: Buffer.from(new URLSearchParams(pairs).toString()) };
  const parts = pairs.map(([name, value, file]) => [`name="${name}"${file ? `; filename="${file}"` : ""}`, value]);
  return { headers: MULTIPART, body: multipart(...parts) };
}

/** Posts the page's hidden inputs around `pairs`, where the page has them. */
function postAround(client, page, pairs, isMultipart) {
  const hidden = hiddenOf(page);
  const all = [
    ...hidden.filter(([name]) => name !== "_shown"),
    ...pairs,
    ...hidden.filter(([name]) => name === "_shown"),
  ];
  return client.request(addressOf(page), { method: "POST", ...encode(all, isMultipart) });
}

for (const [owner, url, button] of PAGES) {
  for (const hasFile of [false, true]) {
    describe(`the ${hasFile ? "multipart" : "urlencoded"} form of ${owner}`, () => {
      it("comes back past `body` with every short answer and the start of the long one, and can be sent again", async () => {
        const client = await application({ hasFile });
        const first = await client.get(url);
        const story = STORY.repeat(20_000);
        const page = await first.submit(button, { title: "First", story, after: "Last", agree: false });
        assert.equal(page.status, 413);
        assert.match(page.text, /limit for its text is 19\.53.kB/);
        assert.deepEqual(page.errors.map(({ field }) => field).sort(), [null, "story"]);
        assert.deepEqual(
          ["title", "after", "agree"].map((name) => page.input(name)),
          ["First", "Last", false],
        );
        assert.ok(story.startsWith(page.input("story")));
        assert.ok(encode([["", page.input("story")]], hasFile).body.length > LIMITS.body);
        assert.deepEqual(client.calls, []);
        assert.equal((await client.get(first.url)).input("title"), "");

        assert.equal((await page.submit(button)).status, 413);
        assert.equal((await page.submit(button, { story: "Shorter" })).status, 200);
      });

      it("never ends in half a character", async () => {
        const client = await application({ hasFile });
        const first = await client.get(url);
        for (let shift = 0; shift < 12; shift++) {
          const story = "x".repeat(shift) + "😀".repeat(30_000);
          assert.match((await first.submit(button, { story })).input("story"), /^x*😀+$/u);
        }
      });

      it("comes back whole when it is only just too long", async () => {
        const client = await application({ hasFile });
        const story = "x".repeat(LIMITS.body);
        const page = await client.submit(url, button, { story, after: "Last" });
        assert.deepEqual([page.status, page.input("story"), page.input("after")], [413, story, "Last"]);
        assert.deepEqual(
          page.errors.map(({ field }) => field),
          [null],
        );
      });

      it("comes back past `fields`, and a box that was not read is not unticked", async () => {
        const client = await application({ hasFile });
        const first = await client.get(url);
        for (const [count, after] of [
          [50, "Last"],
          [5000, ""],
        ]) {
          const padding = Array.from({ length: count }, () => ["x", ""]);
          const pairs = [["title", "First"], ...padding, ["after", "Last"], ["agree", "true"], [button, ""]];
          const page = await postAround(client, first, pairs, hasFile);
          assert.equal(page.status, 413);
          assert.match(page.text, /too many fields.* 40/);
          assert.deepEqual(
            ["title", "after", "agree"].map((name) => page.input(name)),
            ["First", after, true],
          );
        }
        assert.deepEqual(client.calls, []);
        assert.equal((await client.get(first.url)).input("title"), "");
      });

      it("comes back when the connection stalls", async () => {
        const client = await application({ hasFile, limits: { idleTimeout: 200 } });
        const first = await client.get(url);
        const { headers, body } = encode([...hiddenOf(first).slice(0, -1), ["story", "Dear all".repeat(50)]], hasFile);
        const { socket, answer } = await openSocket((await client.app.listen(0, "127.0.0.1")).port);
        const cookie = [...client.cookies].map((pair) => pair.join("=")).join("; ");
        const all = {
          ...headers,
          cookie,
          host: "localhost",
          "sec-fetch-site": "same-origin",
          "content-length": body.length,
        };
        const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
        socket.write(`POST ${addressOf(first)} HTTP/1.1\r\n${lines.join("")}\r\n${body.subarray(0, -100)}`);
        assert.match(await answer, /^HTTP\/1.1 408 .*took too long.*<textarea[^>]*>\s*(Dear all){30}/s);
        assert.deepEqual(client.calls, []);
      });
    });
  }

  describe(`the files in the form of ${owner}`, () => {
    const pairs = (count) => [...Array(count).fill(["photo", "bytes", "a.txt"]), ["after", "Last"], [button, ""]];

    it("are asked for again past `files`, and the text is kept", async () => {
      const client = await application({ hasFile: true });
      const page = await postAround(client, await client.get(url), pairs(3), true);
      assert.deepEqual([page.status, page.input("after")], [413, "Last"]);
      assert.deepEqual(page.errors.map(({ field }) => field).sort(), [null, "photo"]);
      assert.match(page.text, /too many files/);
    });

    it("are asked for again when the disk cannot take them, and the text is kept", async () => {
      const client = await application({ hasFile: true, dataFolder: folderWith({ uploads: "a file in the way" }) });
      const page = await postAround(client, await client.get(url), pairs(1), true);
      assert.deepEqual([page.status, page.input("after"), client.calls], [503, "Last", []]);
    });
  });
}

describe("a form that was cut short", () => {
  it("reaches no event, even one that does not validate or bind", async () => {
    const client = await application();
    for (const button of ["draft", "skip"]) {
      const page = await client.submit("/note", button, { title: "First", story: "x".repeat(500_000) });
      assert.deepEqual([page.status, page.input("title"), client.calls], [413, "First", []], button);
    }
  });

  it("leaves the answers of a step as they were", async () => {
    const client = await application();
    const first = await client.get("/permit");
    const review = await first.submit("next", { title: "Kept", story: "Also kept" });
    for (const button of (await client.get(first.url)).buttons) {
      const page = await (await client.get(first.url)).submit(button, { title: "New", story: "x".repeat(500_000) });
      assert.deepEqual([page.status, page.input("title")], [413, "New"], button);
    }
    assert.match((await client.get(review.url)).text, /Kept.*Also kept/);
  });

  it("shows a step's stored answers in the fields that were not read", async () => {
    const client = await application();
    const first = await client.get("/permit");
    await first.submit("next", { title: "Old", after: "Stored", agree: false });
    const pairs = [["title", "New"], ...Array(5000).fill(["x", ""]), ["after", "Unread"]];
    const page = await postAround(client, await client.get(first.url), pairs);
    assert.deepEqual(
      ["title", "after", "agree"].map((name) => page.input(name)),
      ["New", "Stored", false],
    );
  });

  it("is still refused when another site sent it", async () => {
    const client = await application();
    const headers = { "sec-fetch-site": "cross-site" };
    const page = await client.post("/note", { title: "Planted", story: "x".repeat(500_000) }, { headers });
    assert.deepEqual([page.status, page.html.includes("Planted")], [403, false]);
  });
});

describeInBrowser("a form far past a limit, in a browser", (newPage) => {
  async function open(url, hasFile) {
    const client = await application({ hasFile });
    const page = await newPage();
    await page.goto((await client.app.listen(0, "127.0.0.1")).url + url);
    await page.fill("[name=title]", "Zoë");
    await page.fill("[name=after]", "日本");
    return page;
  }
  const press = async (page, button) =>
    (await Promise.all([page.waitForNavigation(), page.locator(`button[name=${button}]`).last().click()]))[0].status();

  for (const [owner, url, button] of PAGES) {
    for (const hasFile of [false, true]) {
      it(`comes back to ${owner} with its text, ${hasFile ? "multipart" : "urlencoded"}`, async () => {
        const page = await open(url, hasFile);
        // The text joins the post here, because laying out 10 MB in a textarea would take minutes.
        await page.evaluate(
          `addEventListener("formdata", ({ formData }) => formData.set("story", "${STORY}".repeat(300_000)))`,
        );
        assert.equal(await press(page, button), 413);
        const [title, story, after] = await Promise.all(
          ["title", "story", "after"].map((name) => page.inputValue(`[name=${name}]`)),
        );
        assert.deepEqual([title, after], ["Zoë", "日本"]);
        assert.ok(story.length > 5000 && STORY.repeat(5000).startsWith(story));
        assert.equal(await page.getAttribute("[name=story]", "aria-invalid"), "true");
      });
    }
  }

  it("comes back with the text before a file that is too large to be read to its end", async () => {
    const page = await open("/note", true);
    const film = join(folderWith({ "film.mp4": "" }), "film.mp4");
    truncateSync(film, 300 * 1024 * 1024);
    await page.setInputFiles("[name=photo]", film);
    assert.equal(await press(page, "save"), 413);
    assert.equal(await page.inputValue("[name=title]"), "Zoë");
    assert.match(await page.textContent("form"), /upload is too large/);
  });
});
