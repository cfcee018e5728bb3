import assert from "node:assert/strict";
import { cpSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { action } from "awning";
import { appWith } from "../support/app.js";
import { runCommand, serveCommand, spawnProgram, stopCommands } from "../support/command.js";
import { exporting } from "../support/exporting.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { eventually } from "../cli/processes.js";

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
const installed = (name, files) =>
  under(`node_modules/${name}`, { "package.json": { name, type: "module" }, ...files });
const naming = (...packs) => ({ "awning.config.json": { extensions: ["extensions", ...packs] } });

/** An action whose GET gives the resolution `result`. */
const page = (url, result) => `import { action, json, redirect } from "awning";
export default action({ url: "${url}", events: { show: { get: true, handle: async ({ services }) => ${result} } } });`;
const wizard = (title, more = "") => `${more}\nsteps: { who: { title: ${title}, fields: { name: { type: string } } } }`;

const SHOP = {
  "actions/items.ts": page("/items", "json((await services.items()) as string[])"),
  "actions/back.js": page("/back", 'redirect("items")'),
  "extensions/items.js": `import { service } from "awning";
    export default service({ name: "items", create: ({ db }) => async () =>
      (await db.selectFrom("items").select("name").execute()).map(({ name }) => name) });`,
  "migrations/001.sql": "create table items (name text);",
  "migrations/002.js": `export const up = (db) => db.insertInto("items").values({ name: "pack" }).execute();`,
  "wizards/order.yaml": wizard("From the pack"),
  "public/shop.js": "document.title = 'shop';",
};
const WITH_SHOP = { ...naming("@acme/shop"), ...installed("@acme/shop", SHOP) };

const itemsOf = async (client) => (await client.get("/items")).json;
const warningsOf = (client) => client.logged.filter(({ level }) => level === "warn").map(({ message }) => message);

describe("a pack", () => {
  for (const [kind, files] of Object.entries({
    "an installed package": WITH_SHOP,
    "a folder": { ...naming("packs/shop"), ...under("packs/shop", SHOP) },
    "a folder with a package.json": {
      ...naming("./shop"),
      ...under("shop", { ...SHOP, "package.json": { name: "shop" }, "lib/more.js": "export const more = 1;" }),
    },
  })) {
    it(`that is ${kind} brings its actions, wizards, migrations and files`, async () => {
      const client = await appWith(files);
      assert.deepEqual(await itemsOf(client), ["pack"]);
      assert.match((await client.get("/order")).text, /From the pack/);
      assert.equal((await client.get("/shop.js")).status, 200);
      assert.deepEqual(warningsOf(client), []);
    });
  }

  it("has its own sequence of migrations, run once and before the application's", async () => {
    const dataFolder = folderWith();
    const files = { ...WITH_SHOP, "migrations/001.sql": "insert into items values ('application');" };
    const first = await appWith(files, { dataFolder });
    assert.deepEqual(await itemsOf(first), ["pack", "application"]);
    await first.close();
    const upgrade = installed("@acme/shop", { "migrations/003.sql": "insert into items values ('later');" });
    const second = await appWith({ ...files, ...upgrade }, { dataFolder });
    assert.deepEqual(await itemsOf(second), ["pack", "application", "later"]);
  });

  it("is not held back by the application's comments, or by its other tables", async () => {
    const note = "-- create table for the shop\n";
    const client = await appWith({
      ...WITH_SHOP,
      ...installed("@acme/shop", { "migrations/001.sql": `${note}create table main.items (name text);` }),
      "migrations/001.sql": `${note}create table main.notes (text text);`,
    });
    assert.deepEqual(await itemsOf(client), ["pack"]);
  });

  it("brings a field type of several boxes and a widget, which its wizard uses", async () => {
    const client = await appWith({
      ...naming("body"),
      ...installed("body", {
        "extensions/height.js": `import { fieldType } from "awning";
          export default fieldType({ name: "height", parts: ["feet", "inches"],
            convert: ({ feet, inches }) => feet * 12 + Number(inches),
            split: (value) => ({ feet: String(Math.floor(value / 12)), inches: String(value % 12) }),
            format: (value) => value + " inches" });`,
        "layouts/widgets/text.liquid": 'Our own box <input id="{{ field.id }}" name="{{ field.name }}">',
        "wizards/size.yaml": "steps: { a: { fields: { name: { type: string }, tall: { type: height } } } }",
      }),
    });
    assert.match((await client.get("/size")).text, /Our own box/);
    const review = await client.submit("/size", "next", { name: "Ada", "tall.feet": "5", "tall.inches": "7" });
    assert.match(review.text, /67 inches/);
  });

  it("names its own file in a mistake", async () => {
    const broken = installed("@acme/shop", {
      "wizards/order.yaml": "steps: { a: { fields: { b: { type: strin } } } }",
    });
    await assert.rejects(appWith({ ...WITH_SHOP, ...broken }), { file: "node_modules/@acme/shop/wizards/order.yaml" });
  });

  it("may keep other things in actions/ and migrations/, with a warning", async () => {
    const other = { "actions/redux.js": "export default {};", "migrations/settings.js": "export const a = 1;" };
    const client = await appWith({ ...WITH_SHOP, ...installed("@acme/shop", other) });
    assert.deepEqual(await itemsOf(client), ["pack"]);
    assert.match(warningsOf(client).join(), /actions\/redux\.js.*migrations\/settings\.js/);
  });

  it("gives way to an earlier pack, with a warning", async () => {
    const client = await appWith({
      ...naming("one", "two", "one"),
      ...installed("one", { "actions/a.js": page("/same", "json(1)") }),
      ...installed("two", { "actions/b.js": page("/same", "json(2)") }),
    });
    assert.equal((await client.get("/same")).json, 1);
    assert.deepEqual(warningsOf(client), [
      "node_modules/two/actions/b.js is not served: node_modules/one/actions/a.js has its name or its URL.",
    ]);
  });

  it("is not what a folder of extensions becomes by having a subfolder of such a name", async () => {
    const client = await appWith({
      ...naming("lib"),
      "lib/loose.js": "export const a = 1;",
      "lib/public/notes.txt": "private",
      "lib/migrations/001.sql": "not SQL",
    });
    assert.equal((await client.get("/notes.txt")).status, 404);
    assert.match(warningsOf(client)[0], /lib\/migrations is not loaded.*package\.json/);
  });
});

describe("the application wins over a pack", () => {
  const mine = (url) => page(url, 'json("mine")');

  for (const [title, files, url] of [
    ["at the same URL", { "actions/own.js": mine("/items/") }, "/items"],
    ["of the same name", { "actions/items.js": mine("/own") }, "/own"],
    ["whose pattern answers at that URL", { "actions/own.js": mine("/items/{id}") }, "/items"],
  ]) {
    it(`with an action ${title}, which the pack's links then lead to`, async () => {
      const client = await appWith({ ...WITH_SHOP, ...files });
      assert.equal((await client.get(url)).json, "mine");
      assert.equal((await client.get("/back")).json, "mine");
    });
  }

  it("with a wizard of the same name or URL, or an action at its start", async () => {
    for (const files of [
      { "wizards/order.yaml": wizard("mine") },
      { "wizards/other.yaml": wizard("mine", "url: /order") },
      { "actions/own.js": mine("/order") },
    ]) {
      assert.match((await (await appWith({ ...WITH_SHOP, ...files })).get("/order")).html, /mine/);
    }
  });

  it("with the short name of an action", async () => {
    const files = { "actions/admin/items.js": mine("/own"), "actions/go.js": page("/go", 'redirect("items")') };
    assert.equal((await (await appWith({ ...WITH_SHOP, ...files })).get("/go")).json, "mine");
  });

  it("with the paths of its wizard, but not with a pattern that matches everything", async () => {
    const client = await appWith({
      ...naming("more"),
      ...installed("more", { "actions/a.js": page("/apply/{id}", "json(1)"), "actions/b.js": page("/b", "json(2)") }),
      "wizards/apply.yaml": wizard("mine"),
      "actions/any.js": mine("/{slug}"),
    });
    assert.match((await client.get("/apply")).text, /mine/);
    assert.deepEqual([(await client.get("/b")).json, (await client.get("/c")).json], [2, "mine"]);
  });
});

describe("an application that took in a pack's files by hand", () => {
  it("may list the pack's folder under actions", async () => {
    const config = { actions: ["actions", "node_modules/@acme/shop/actions"] };
    const client = await appWith(WITH_SHOP, { config });
    assert.deepEqual([await itemsOf(client), warningsOf(client)], [["pack"], []]);
  });

  it("may export the pack's action under another name", async () => {
    const client = await appWith({
      ...WITH_SHOP,
      "actions/own.js": 'export { default } from "@acme/shop/actions/items.ts";',
    });
    assert.deepEqual((await client.get("/back")).json, ["pack"]);
  });

  /** Starts once without the pack's migrations, as a database from before they were loaded did, and then with them. */
  async function upgraded(own) {
    const dataFolder = folderWith();
    await (await appWith({ ...installed("@acme/shop", SHOP), ...own }, { dataFolder })).close();
    return Object.assign(await appWith({ ...WITH_SHOP, ...own }, { dataFolder }), { dataFolder });
  }

  for (const [title, seed] of [
    ["copied", SHOP["migrations/002.js"]],
    ["exported", 'export { up } from "@acme/shop/migrations/002.js";'],
    ["called", 'import * as shop from "@acme/shop/migrations/002.js";\nexport const up = (db) => shop.up(db);'],
  ]) {
    it(`does not run twice a migration that it ${title}, even once it deletes its own`, async () => {
      const own = { "migrations/7.sql": `${SHOP["migrations/001.sql"]}\r\n`, "migrations/8.js": seed };
      const client = await upgraded(own);
      assert.deepEqual(await itemsOf(client), ["pack"]);
      await client.close();
      assert.deepEqual(await itemsOf(await appWith(WITH_SHOP, { dataFolder: client.dataFolder })), ["pack"]);
      assert.deepEqual(await itemsOf(await appWith({ ...WITH_SHOP, ...own })), ["pack"]);
    });
  }

  it("gets the migrations that it had not copied", async () => {
    assert.deepEqual(await itemsOf(await upgraded({ "migrations/7.sql": SHOP["migrations/001.sql"] })), ["pack"]);
  });

  it("keeps the pack's tables itself if its own migrations create them, with a warning", async () => {
    const client = await upgraded({
      "migrations/1.js":
        'export const up = (db) => db.schema.createTable("items").addColumn("name", "text").execute();',
    });
    assert.deepEqual(await itemsOf(client), []);
    assert.match(warningsOf(client)[0], /migrations of @acme\/shop are not run.*"items"/);
  });
});

describe("a pack that is a theme", () => {
  const pack = {
    "awning.config.json": { extensions: ["extensions", "@acme/theme"] },
    "node_modules/@acme/theme/package.json": {
      name: "@acme/theme",
      type: "module",
      exports: { ".": { import: "./main.js" } },
    },
    "node_modules/@acme/theme/main.js":
      'import { filter } from "awning";\nexport const shout = filter({ name: "shout", filter: (text) => `${text}!` });',
    "node_modules/@acme/theme/extensions/brand.ts":
      'import { tag } from "awning";\nexport default tag({ name: "brand", render: (): string => "Acme" });',
    "node_modules/@acme/theme/layouts/standard.liquid":
      '{% brand %}: {% layout-component "contents" %}{% endlayout-component %}',
    "node_modules/@acme/theme/locales/en/theme.json": { greeting: "Hello" },
    "node_modules/@acme/theme/public/acme.css": "a {}",
    "actions/a.js": exporting(action({ url: "/", view: "a" })),
    "views/a.liquid":
      '{% layout-render "standard" %}{% layout-component "contents" %}{{ "greeting" | t | shout }}{% endlayout-component %}{% endlayout-render %}',
  };

  it("brings its extensions, layouts, messages and files by being named", async () => {
    const client = await appWith(pack);
    assert.equal((await client.get("/")).text, "Acme: Hello!");
    assert.equal((await client.get("/acme.css")).html, "a {}");
  });

  it("gives way to the application", async () => {
    const own = 'import { tag } from "awning";\nexport default tag({ name: "brand", render: () => "Mine" });';
    const client = await appWith({
      ...pack,
      "extensions/brand.js": own,
      "locales/en/application.json": { greeting: "Hi" },
    });
    assert.equal((await client.get("/")).text, "Mine: Hi!");
  });
});

describe("a built-in pack", function () {
  this.timeout(60_000);

  it("is built, loaded only when it is named as awning/<name>, and suggested", async () => {
    const checkout = fileURLToPath(new URL("../..", import.meta.url));
    const awning = folderWith(under("extensions/packs/shop", SHOP));
    for (const name of ["package.json", "platform", "extensions", "scripts", "layouts", "locales", "schemas"]) {
      cpSync(join(checkout, name), join(awning, name), { recursive: true });
    }
    symlinkSync(join(checkout, "node_modules"), join(awning, "node_modules"), "junction");
    const run = (script, ...args) => spawnProgram(process.execPath, [join(awning, script), ...args]).ended;
    const list = (command, files) => run("dist/platform/cli/main.js", command, folderWith(files));
    assert.equal((await run("scripts/build.js")).code, 0);

    assert.match((await list("routes", naming("awning/shop"))).stdout, /^\/items [^]*^\/order /m);
    assert.match((await list("extensions", naming("awning/shop"))).stdout, /awning\/shop\/extensions\/items\.js/);
    assert.doesNotMatch((await list("extensions", {})).stdout, /items/);
    assert.match((await list("routes", naming("awning/shp"))).stderr, /Did you mean "awning\/shop"\?/);

    rmSync(join(awning, "extensions/packs/shop/wizards"), { recursive: true });
    await run("scripts/build.js");
    assert.doesNotMatch((await list("routes", naming("awning/shop"))).stdout, /order/);
  });

  it("that does not exist stops start-up", () =>
    assert.rejects(appWith(naming("awning/../none")), { message: /^AWN_MISSING_FOLDER: .*not a built-in pack/ }));
});

describe("the commands know packs", function () {
  this.timeout(60_000);
  afterEach(stopCommands);

  it("routes lists a pack's pages, and what replaces one", async () => {
    const root = folderWith({ ...WITH_SHOP, "actions/own.js": page("/items", "json(1)") });
    const routes = JSON.parse((await runCommand(["routes", root, "--json"])).stdout);
    assert.deepEqual(
      routes.map(({ url, file, replaces }) => [url, file, replaces]),
      [
        ["/back", "node_modules/@acme/shop/actions/back.js", undefined],
        ["/items", "actions/own.js", ["node_modules/@acme/shop/actions/items.ts"]],
        ["/order", "node_modules/@acme/shop/wizards/order.yaml", undefined],
      ],
    );
  });

  it("check follows links into a pack, and finds mistakes in one", async () => {
    const files = { ...WITH_SHOP, "views/a.liquid": '{% url "items" %}{% url "order" %}' };
    assert.equal((await runCommand(["check", folderWith(files)])).code, 0);
    const broken = installed("@acme/shop", { "actions/back.js": page("/back", 'redirect("itms")') });
    const { stdout } = await runCommand(["check", folderWith({ ...files, ...broken })]);
    assert.match(stdout, /^AWN_UNKNOWN_ACTION node_modules\/@acme\/shop\/actions\/back\.js:2: .*"items"/);
  });

  it("dev reloads when a pack changes, even one that kept it from starting", async () => {
    const root = folderWith({ ...naming("more"), ...installed("more", { "actions/a.js": "export default (" }) });
    const { url } = await serveCommand(["dev", root]);
    for (const version of [1, 2]) {
      writeFiles(root, { "node_modules/more/actions/a.js": page("/a", `json(${version})`) });
      await eventually(async () => assert.equal(await (await fetch(`${url}/a`)).text(), String(version)));
    }
  });
});
