// A stranger's field types, widgets and pack, dropped into an application with no edit to the platform.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { dereference, validate } from "@readme/openapi-parser";
import { parse } from "csv-parse/sync";
import { appWith } from "../support/app.js";
import { runCommand } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folder.js";

const photo = { name: "me.txt", type: "text/plain", content: "A likeness" };
const messagesOf = (page) => page.errors.map(({ field, message }) => `${field}: ${message}`);

/** The application, with these fixtures installed as packages, and `files` of its own. */
async function open(packs, files = {}) {
  const root = folderWith({ "awning.config.json": { extensions: ["extensions", ...packs] } });
  const copy = (name, to) => cpSync(new URL(`fixtures/${name}`, import.meta.url), to, { recursive: true });
  copy("app", root);
  for (const name of packs) {
    copy(name, join(root, "node_modules", name));
    writeFiles(root, { [`node_modules/${name}/package.json`]: { name, version: "1.0.0", type: "module" } });
  }
  writeFiles(root, files);
  return appWith({}, { root, dataFolder: join(root, "data") });
}

async function printed({ root }, ...args) {
  const { code, stdout, stderr } = await runCommand(args, { cwd: root });
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}

for (const [widgets, packs] of [
  ["the built-in widgets", []],
  ["a stranger's widgets", ["theme"]],
]) {
  describe(`A stranger's field types, with ${widgets}`, () => {
    it("show a loaded value in their boxes", async () => {
      const page = await (await open(packs)).get("/member");
      assert.deepEqual(
        ["height.feet", "height.inches", "code"].map((name) => page.input(name)),
        ["5", "11", "11-22-33"],
      );
      assert.equal(page.find("[name=code]").getAttribute("inputmode"), "numeric");
      assert.equal(page.findAll(".theme").length, packs.length ? 9 : 0);
      assert.match(page.html, /Be &lt;brief&gt;/);
      const ids = page.findAll("[id]").map(({ id }) => id);
      assert.deepEqual(ids, [...new Set(ids)]);
    });

    it("bind, beside an unticked box, an emptied list and a file", async () => {
      const page = await (
        await open(packs)
      ).submit("/member", "save", {
        height: { feet: 6, inches: 2 },
        code: "44 55 66",
        children: [{ feet: 3 }],
        news: false,
        notes: "<b>",
        pin: "1234",
        size: "large",
        town: "york",
        days: [],
        photo,
      });
      assert.deepEqual(page.json, {
        height: 74,
        code: "445566",
        children: [36],
        news: false,
        notes: "<b>",
        pin: "1234",
        size: "large",
        town: "york",
        days: [],
        photo: photo.content,
      });
    });

    it("keep what was typed when it is wrong, and the file, but no password", async () => {
      const typed = {
        height: { feet: "6", inches: '"<13' },
        code: "12",
        news: false,
        days: ["sun"],
        pin: "s3cret",
        photo,
      };
      const page = await (await open(packs)).submit("/member", "save", typed);
      assert.deepEqual(messagesOf(page), ["height: Enter feet, and up to 11 inches.", "code: Enter six digits."]);
      assert.equal(page.text.match(/up to 11 inches/g).length, 2);
      const shown = ["height.feet", "height.inches", "code", "news", "days"].map((name) => page.input(name));
      assert.deepEqual(shown, ["6", '"<13', "12", false, ["sun"]]);
      assert.doesNotMatch(page.html, /s3cret/);
      for (const link of page.findAll(".error-summary a")) assert.ok(page.find(link.getAttribute("href")), link.text);

      const { json } = await page.submit("save", { "height.inches": "", code: "" });
      assert.deepEqual([json.height, json.code, json.news, json.photo], [72, null, false, photo.content]);
    });

    it("are required as one answer", async () => {
      const page = await (await open(packs)).submit("/member", "save", { height: { feet: "", inches: "" } });
      assert.deepEqual(messagesOf(page), ["height: Height is a required field."]);
    });

    it("go through a wizard's branches, review and exports", async () => {
      const client = await open(packs);
      const children = [{ childHeight: { feet: 3, inches: 1 } }, { childHeight: 50 }];
      const answers = { height: { feet: 6, inches: 2 }, code: "010203", news: false, photo, bed: 80, children };
      const review = await client.walk("/join", answers, { until: "review" });
      assert.match(review.text, /6 ft 2 in.*01-02-03.*No.*me\.txt.*6 ft 8 in.*3 ft 1 in.*4 ft 2 in/);

      const step = await client.get(review.url.replace(/review$/, "you"));
      assert.deepEqual([step.input("height.feet"), step.input("height.inches"), step.input("news")], ["6", "2", false]);
      assert.match((await review.submit("finish")).url, /\/done$/);

      const [json, csv] = await Promise.all(
        ["json", "csv"].map((format) => printed(client, "submissions", "join", "--format", format)),
      );
      const { photo: file, ...others } = JSON.parse(json)[0].answers;
      assert.equal(file.name, photo.name);
      assert.deepEqual(others, {
        height: 74,
        code: "010203",
        news: false,
        bed: 80,
        children: [{ childHeight: 37 }, { childHeight: 50 }],
      });
      const [row] = parse(csv, { bom: true, columns: true });
      assert.deepEqual([row.height, row.code, row["children[1].childHeight"]], ["74", "010203", "50"]);
    });
  });
}

describe("A stranger's field types", () => {
  it("take a JSON body by the schema that OpenAPI publishes", async () => {
    const client = await open([]);
    const { json } = await client.json("/member", { height: { feet: "6", inches: "1" }, code: "445566" });
    assert.deepEqual([json.height, json.code], [73, "445566"]);
    assert.equal((await client.json("/member", { code: "44-55-66" })).json.errors[0].field, "code");

    const document = JSON.parse(await printed(client, "openapi"));
    const { content } = (await dereference(structuredClone(document))).paths["/member"].post.requestBody;
    const { code, height } = content["application/json"].schema.oneOf[0].properties;
    assert.ok(JSON.stringify(code).includes(JSON.stringify("^\\d{6}$")));
    assert.match(JSON.stringify(height), /"feet".*"inches"/);
    assert.match(JSON.stringify(content["multipart/form-data"]), /"height\.feet".*"height\.inches"/);
    assert.equal((await validate(document)).valid, true);
  });

  it("have their own options checked at start-up", async () => {
    const wizardWith = (options) => ({
      "wizards/bad.yaml": `steps:\n  a:\n    fields:\n      code: { type: sortCode, ${options} }`,
    });
    await assert.rejects(open([], wizardWith("bank: 5")), /bad\.yaml:4.*bank/s);
    await assert.rejects(open([], wizardWith("banc: Any")), /bad\.yaml:4.*"banc".*Did you mean "bank"/s);
  });
});

describe("A stranger's pack", () => {
  const ownMigration = {
    "migrations/001-tables.js": `export const up = (db) => db.schema.createTable("own").addColumn("id", "text").execute();`,
  };

  it("brings its action, wizard, table, texts and files, and keeps its rows over a restart", async () => {
    const client = await open(["pack", "theme"], ownMigration);
    const sign = await (await client.get("/guests")).follow("Sign");
    assert.ok(sign.find(".theme"));
    assert.match((await client.walk(sign, { name: "Ada", height: { feet: 5, inches: 4 } })).url, /\/done$/);
    assert.match((await client.get("/guests.css")).text, /teal/);
    await client.close();

    const again = await appWith({}, { root: client.root, dataFolder: join(client.root, "data") });
    assert.equal((await again.get("/guests")).text, "Our guests Ada: 64 Sign");
  });

  it("is known to the commands", async () => {
    const client = await open(["pack", "theme"]);
    await client.walk("/sign", { name: "Ada" });
    const [openapi, csv] = await Promise.all([
      printed(client, "openapi"),
      printed(client, "submissions", "sign", "--format", "csv"),
      printed(client, "check"),
    ]);
    assert.ok(JSON.parse(openapi).paths["/guests"]);
    assert.equal(parse(csv, { bom: true, columns: true })[0].name, "Ada");
  });

  it("gives way to the application's files", async () => {
    const client = await open(["pack", "theme"], {
      "locales/en/application.yaml": "guests.title: Visitors",
      "wizards/sign.yaml": "steps: { own: { fields: { name: { type: string } } } }",
      "layouts/widgets/text.liquid": '<input class="own" name="{{ field.name }}">',
    });
    const guests = await client.get("/guests");
    assert.equal(guests.find("h1").text, "Visitors");
    const sign = await guests.follow("Sign");
    assert.match(sign.url, /\/own$/);
    assert.ok(sign.find("input.own"));
  });
});
