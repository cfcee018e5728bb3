import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { at, logIn, openBugzooky, ROOT } from "./bugzooky.js";

const readBundle = (language, name) => JSON.parse(readFileSync(join(ROOT, "locales", language, name), "utf8"));

/** Every kind of page, with and without errors. */
async function tour(client) {
  const pages = [];
  const see = async (coming) => pages[pages.push(await coming) - 1];

  const registering = await see(client.get(at("Register")));
  await see(registering.submit("next", { user: { firstName: "Vincent", lastName: "Ghoul", username: "vincent" } }));
  await see(logIn(client, "nobody"));
  await see(logIn(client, "scooby"));
  const stale = await see(client.get(at("SingleBug", "?bug=1")));
  const newAttachment = ["text/plain", "image/png"].map((type) => ({ name: "<clue>", type, content: "<b>" }));
  await stale.submit("save", {
    bug: { owner: 0, component: 0, status: "New", dueDate: "2027-01-31", percentComplete: "5" },
    newAttachment,
  });
  await see(stale.submit("save", { "bug.longDescription": "Too late" }));
  await see(client.submit("/bugs/1", "comment", { text: "<i>" }));
  await see(client.submit(at("MultiBug"), "save", { "bugs[1].shortDescription": "Half a row" }));
  await see(client.submit(at("BugList"), "view", { bugs: [0, 1] }));
  await see(client.submit(at("AdministerComponents"), "Save", { deleteIds: [0] }));
  for (const name of ["Dashboard", "Account", "AdministerComponents", "Logout", "SingleBug"])
    await see(client.get(at(name)));
  await see(client.get("/bugs?q=nothing"));

  let page = await see(client.get("/bugs/report"));
  const problem = { shortDescription: "Another ghost", kind: "error", component: 1 };
  for (const answers of [problem, {}, { errorText: "Boo" }, { instruction: "Look" }, { expected: "Nothing" }]) {
    page = await see(page.submit("next", answers));
  }
  page = await see(client.get("/bugs/import"));
  page = await see(
    page.submit("next", { file: { name: "a.csv", type: "text/csv", content: "Title,Due\nMoth,1/2/27\n" } }),
  );
  await see(page.submit("next", { dateOrder: "dayFirst" }));
  return pages;
}

describe("Bugzooky's pages", () => {
  it("are the same compiled and interpreted", async () => {
    // Run ids, signatures and the clock differ between any two runs.
    const masked = ({ html }) => html.replace(/[\w.~-]{20,}/g, "…").replace(/\d+:\d\d\s[AP]M/g, "…");
    const [compiled, interpreted] = await Promise.all(
      [true, false].map(async (compile) => tour(await openBugzooky(undefined, { compile }))),
    );
    compiled.forEach((page, index) => assert.equal(masked(page), masked(interpreted[index]), page.url));
  });

  it("have no inline script or style", async () => {
    for (const page of await tour(await openBugzooky())) {
      assert.doesNotMatch(page.html, /<style|<script(?![^>]* src=)|<[^>]+ (style|on\w+)=/, page.url);
    }
  });

  it("each link to their own source in demo mode", async () => {
    const client = await openBugzooky();
    for (const page of await tour(client)) {
      const files = (await page.follow("View source")).findAll(".listing h2").map(({ text }) => text);
      assert.match(files[0], /^(actions|wizards)\/.*\.ts$/, page.url);
      if (!page.view.startsWith("wizard")) assert.ok(files.includes(`views/${page.view}.liquid`), page.url);
    }
    for (const name of ["awning.config.json", "..%2F..%2Fpackage.json", "constructor"]) {
      assert.equal((await client.get(`/bugzooky/view/${name}`)).status, 404);
    }
  });

  it("show no source outside demo mode", async () => {
    const client = await openBugzooky(undefined, { params: {} });
    assert.doesNotMatch((await client.get("/")).text, /View source|scooby/);
    assert.equal((await client.get("/bugzooky/view/bugzooky/login")).status, 404);
  });

  for (const [name, language, title] of [
    ["Deutsch", "de", "Anmeldung"],
    ["Français", "fr", "Connexion"],
  ]) {
    it(`switch to ${name}, and show no bundle key or English text`, async () => {
      const client = await openBugzooky();
      assert.equal((await (await client.get("/")).follow(name)).title, `Bugzooky - ${title}`);
      const translated = readdirSync(join(ROOT, "locales", "en")).flatMap((file) => {
        const theirs = readBundle(language, file);
        return Object.entries(readBundle("en", file)).flatMap(([key, text]) =>
          text === theirs[key] || text.length < 11 ? [] : text,
        );
      });
      for (const { text, url } of await tour(client)) {
        assert.doesNotMatch(text, /\b[a-z]{3,}\.[a-zA-Z]{4,}\b/, url);
        assert.deepEqual(
          translated.filter((english) => text.includes(english)),
          [],
          url,
        );
      }
    });

    it(`have every text in ${name}, with the same parameters, marked as model-written`, () => {
      const shapeOf = (bundle) => Object.entries(bundle).map(([key, text]) => [key, text.match(/\{\d/g)?.sort()]);
      for (const file of readdirSync(join(ROOT, "locales", "en"))) {
        const { _note, ...texts } = readBundle(language, file);
        assert.match(_note, /Model-written/);
        assert.deepEqual(shapeOf(texts), shapeOf(readBundle("en", file)), file);
      }
    });
  }
});
