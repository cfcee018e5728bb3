import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createApp } from "awning";
import { testClient } from "awning/testing";
import { folderWith } from "../support/folder.js";

const FILES = {
  "extensions/greeter.js": `
    import { service } from "awning";
    export const greeter = service({ name: "greeter", create: () => ({ greet: (name) => "Hello, " + name }) });`,
  "actions/hello.js": `
    import { action, field, forward } from "awning";
    export default action({
      url: "/hello",
      view: "hello",
      fields: { name: field.string({ required: true }), age: field.integer() },
      model: ({ session }) => ({ known: session.get("name") }),
      events: {
        greet({ form, services, session }) {
          session.set("name", form.name);
          return forward("hello", { greeting: services.greeter.greet(form.name) });
        },
      },
    });`,
  "views/hello.liquid": `{{ greeting }} [{{ known }}] {% form %}{% field "name" %}{% field "age" %}{% submit "greet" %}{% endform %}`,
};

describe("the test client on an application", () => {
  const root = folderWith(FILES);
  let client;
  before(async () => (client = await testClient({ root })));
  after(() => client.close());

  it("gives the bound form, the event and the view", async () => {
    const page = await client.submit("/hello", "greet", { name: " Ada ", age: "1,000" });
    assert.deepEqual(
      [page.status, { ...page.form }, page.event, page.view],
      [200, { name: "Ada", age: 1000 }, "greet", "hello"],
    );
    assert.match(page.text, /^Hello, Ada/);
  });

  it("gives the errors, and what was typed", async () => {
    const page = await client.submit("/hello", "greet", { age: "old" });
    assert.equal(page.status, 422);
    assert.deepEqual(
      page.errors.map(({ field }) => field),
      ["name", "age"],
    );
    assert.equal(page.errors[0].message, "Name is a required field.");
    assert.equal(page.input("age"), "old");
  });

  it("keeps simultaneous requests and separate browsers apart", async () => {
    const names = ["Ada", "Grace", "Edsger"];
    const browsers = names.map(() => client.another());
    const pages = await Promise.all(
      browsers.map((browser, index) => browser.submit("/hello", "greet", { name: names[index] })),
    );
    assert.deepEqual(
      pages.map(({ form }) => form.name),
      names,
    );
    assert.match((await browsers[1].get("/hello")).text, /\[Grace\]/);
  });

  it("replaces services, ignores DATABASE_URL, and leaves no data behind", async () => {
    const { DATABASE_URL } = process.env;
    const forbidden = join(folderWith(), "real.sqlite");
    process.env.DATABASE_URL = forbidden;
    const own = await testClient({ root, services: { greeter: { greet: () => "Stand-in" } } }).finally(() => {
      if (DATABASE_URL === undefined) delete process.env.DATABASE_URL;
      else process.env.DATABASE_URL = DATABASE_URL;
    });
    const page = await own.submit("/hello", "greet", { name: "Ada" }).finally(() => own.close());
    assert.match(page.text, /^Stand-in/);
    assert.deepEqual([forbidden, own.app.config.dataFolder, join(root, "data")].filter(existsSync), []);
  });

  it("does not close an application that it was given", async () => {
    const app = await createApp({
      root,
      dataFolder: folderWith(),
      config: { database: join(folderWith(), "given.sqlite") },
    });
    const given = await testClient(app);
    await given.close();
    assert.equal((await given.get("/_awning/ready").finally(() => app.close())).status, 200);
  });

  it("works from node:test, and lets the process end", async () => {
    const folder = folderWith({
      ...FILES,
      "hello.test.mjs": `
        import assert from "node:assert/strict";
        import { after, test } from "node:test";
        import { testClient } from "awning/testing";
        const client = await testClient({ root: "." });
        after(() => client.close());
        test("greets", async () => assert.match((await client.submit("/hello", "greet", { name: "Ada" })).text, /Hello/));`,
    });
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(join(import.meta.dirname, "../.."), join(folder, "node_modules/awning"), "junction");
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ["--test", "--test-reporter=tap", "hello.test.mjs"],
      { cwd: folder },
    );
    assert.match(stdout, /# pass 1\n# fail 0/);
  });
});
