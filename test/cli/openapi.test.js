import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { validate } from "@readme/openapi-parser";
import { Ajv2020 } from "ajv/dist/2020.js";
import { appWith } from "../support/app.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const actionOf = (definition) => `import { action, field, json } from "awning";
const handle = ({ event }) => json(event);
export default action({ ${definition} });`;

const FILES = {
  "package.json": { name: "tracker", version: "2.0.0" },
  "actions/calc.js":
    actionOf(`url: "/calc", defaultEvent: "add", fields: { a: field.integer({ required: true, min: 1 }) },
    events: { add: handle, divide: handle, draft: { validate: false, handle } }`),
  "actions/bug.js": actionOf(`url: "/bugs/{bug.id}/{$event}",
    fields: { bug: field.object({ id: field.integer({ required: true }), title: field.string() }) },
    events: { save: handle, show: { method: "GET", handle }, remove: { method: "DELETE", handle } }`),
  "actions/note.js": actionOf(
    `url: "/notes/{id}.json", fields: { id: field.integer() }, events: { put: { method: "PUT", handle } }`,
  ),
  "actions/upload.js": actionOf(`url: "/upload", events: { send: handle },
    fields: { scan: field.file({ required: true }), more: field.list(field.file()), rows: field.list(field.object({ n: field.integer() })) }`),
  "wizards/trip.yaml": "steps: { one: { fields: { a: { type: string } } } }",
};

async function documentOf(root) {
  const { stdout, stderr } = await runCommand(["openapi", root]);
  assert.equal(stderr, "");
  const { valid, errors, warnings } = await validate(JSON.parse(stdout));
  assert.deepEqual({ valid, errors: errors ?? [], warnings }, { valid: true, errors: [], warnings: [] });
  return JSON.parse(stdout);
}

const accepts = (schema, value) => new Ajv2020({ strict: false }).validate(schema, value);

describe("awning openapi", () => {
  let document;
  before(async () => (document = await documentOf(folderWith(FILES))));

  const examples = readdirSync(inRepository("docs/examples")).map((name) => `docs/examples/${name}`);
  for (const folder of ["sample-bugzooky", "starter", ...examples]) {
    it(`gives a valid document for ${folder}`, async () => {
      assert.notDeepEqual((await documentOf(inRepository(folder))).paths, {});
    });
  }

  it("lists each path with the methods that it answers", () => {
    assert.deepEqual([document.openapi, document.info], ["3.1.0", { title: "tracker", version: "2.0.0" }]);
    assert.deepEqual(
      Object.fromEntries(Object.entries(document.paths).map(([path, item]) => [path, Object.keys(item)])),
      {
        "/bugs/{bug.id}/save": ["post"],
        "/bugs/{bug.id}/show": ["get"],
        "/bugs/{bug.id}/remove": ["delete"],
        "/bugs/{bug.id}": ["get", "delete"],
        "/calc": ["post"],
        "/notes/{id}.json": ["put"],
        "/notes.json": ["put"],
        "/trip": ["get"],
        "/upload": ["post"],
      },
    );
  });

  it("types a path's parameter, and does not ask for it again in the body", () => {
    const { parameters, requestBody } = document.paths["/bugs/{bug.id}/save"].post;
    assert.deepEqual(
      parameters.map((each) => [each.name, each.in, each.schema.type]),
      [["bug.id", "path", "integer"]],
    );
    assert.ok(accepts(requestBody.content["application/json"].schema, {}));
  });

  it("describes the bodies that the application takes, and its 422", async () => {
    const client = await appWith(FILES);
    const { schema } = document.paths["/calc"].post.requestBody.content["application/json"];
    const bodies = [
      { a: 1 },
      { a: 0 },
      {},
      { _eventName: "divide", a: 2 },
      { _eventName: "divide" },
      { _eventName: "draft" },
      { _eventName: "nope", a: 1 },
    ];
    for (const body of bodies) {
      const answer = await client.json("/calc", body);
      assert.equal(accepts(schema, body), answer.status === 200, JSON.stringify(body));
      assert.equal(accepts(document.components.schemas.Errors, answer.json), answer.status !== 200);
    }
  });

  it("asks for multipart where a file is needed", () => {
    const { content } = document.paths["/upload"].post.requestBody;
    assert.deepEqual(Object.keys(content), ["multipart/form-data"]);
    const { properties, required } = content["multipart/form-data"].schema;
    assert.deepEqual([Object.keys(properties), required], [["scan", "more", "rows[0].n"], ["scan"]]);
    assert.deepEqual([properties.scan.format, properties.more.items.format], ["binary", "binary"]);
  });

  it("asks for files in just the events that need them", async () => {
    const { paths } = await documentOf(
      folderWith({
        "actions/scans.js": actionOf(`url: "/scans/{$event}",
          events: { send: handle, save: handle, draft: { validate: false, handle } },
          fields: { pages: field.list(field.file(), { minLength: 2 }), id: field.file({ required: true, on: "send" }) }`),
      }),
    );
    const requiredIn = (event) =>
      paths[`/scans/${event}`].post.requestBody.content["multipart/form-data"].schema.required;
    assert.deepEqual(["send", "save", "draft"].map(requiredIn), [["pages", "id"], ["pages"], []]);
  });
});
