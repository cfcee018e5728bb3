import assert from "node:assert/strict";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const root = folderWith({
  "actions/bugs/edit.ts": `import { action, json } from "awning";
    console.log("noise while loading");
    export default action({ url: "/bugs/{id}", view: "edit", defaultEvent: "save", events: { save: () => json(1), peek: { get: true, handle: () => json(2) } } });`,
  "views/edit.liquid": "",
  "wizards/trip.yaml": "steps: { one: { fields: { a: { type: string } } } }",
  "extensions/own.ts": `import { converter, interceptor } from "awning";
    const around = (name, order) => interceptor({ name, order, stages: ["requestInit"], intercept: (_, proceed) => proceed() });
    export const all = [converter({ name: "email", convert: (text) => text }), around("late", 5), around("early", -2000)];`,
});

const jsonOf = async (command) => JSON.parse((await runCommand([command, root, "--json"])).stdout);

describe("awning routes", () => {
  it("lists each action and wizard with its file and events", async () => {
    const { stdout } = await runCommand(["routes", root]);
    assert.match(
      stdout,
      /^\/bugs\/\{id\} +bugs\/edit +actions\/bugs\/edit.ts +edit +save \(POST, default\), peek \(POST, GET\)$/m,
    );
    assert.match(stdout, /^\/trip\S* +trip +wizards\/trip.yaml/m);
  });

  it("prints JSON that the application's own output does not spoil", async () => {
    const [{ url, file, events, interceptors }] = await jsonOf("routes");
    assert.deepEqual([url, file], ["/bugs/{id}", "actions/bugs/edit.ts"]);
    assert.deepEqual(events[0], { name: "save", methods: ["POST"], default: true });
    assert.deepEqual(
      interceptors.requestInit.filter((name) => /early|cross-site|late/.test(name)),
      ["early", "cross-site", "late"],
    );
  });
});

describe("awning extensions", () => {
  it("shows what an extension replaced", async () => {
    const { stdout } = await runCommand(["extensions", root]);
    assert.match(stdout, /^converter +email +0 +extensions\/own.ts +awning\/extensions\/field-types\/\w+.ts$/m);
    const emails = (await jsonOf("extensions")).filter(({ kind, name }) => kind === "converter" && name === "email");
    assert.deepEqual(
      emails.map(({ origin, replaces }) => [origin, replaces[0].origin]),
      [["application", "built-in"]],
    );
  });

  it("lists a kind in the order in which it applies", async () => {
    const interceptors = (await jsonOf("extensions")).filter(({ kind }) => kind === "interceptor");
    assert.deepEqual([interceptors[0].name, interceptors[0].stages], ["early", ["requestInit"]]);
    const orders = interceptors.map(({ order }) => order);
    assert.deepEqual(
      orders,
      orders.toSorted((a, b) => a - b),
    );
  });
});
