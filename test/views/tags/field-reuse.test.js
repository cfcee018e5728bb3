import assert from "node:assert/strict";
import { attributesOf, pageWith, textsOf, URL } from "./page-with.js";

const FIELDS = `{
  name: field.string({ required: true, hint: "As on your passport", maxLength: 10 }),
  notes: field.text(),
  day: field.date(),
  room: field.enum(["hall", "garden"], { required: true, hint: "Either" }),
  extras: field.list(field.enum(["chairs", "tables"])),
  agrees: field.boolean(),
}`;

/** Any attribute, even one that writes nothing, makes the tag work everything out afresh. */
const formOf = (attributes) =>
  `{% form %}${["name", "notes", "day", "room", "extras", "agrees"].map((name) => `{% field "${name}"${attributes} %}`).join("")}
  {% submit "save" %}{% endform %}`;

const markupOf = (page) => page.findAll(".field").map(String);

describe("a field that is drawn again and again", () => {
  it("is the same as one that is drawn afresh, in two forms, with errors and without", async () => {
    const [kept, fresh] = await Promise.all(
      ["", ", title: nil"].map(async (attributes) => {
        const { client } = await pageWith(formOf(attributes).repeat(2), { fields: FIELDS });
        const failed = await client.submit(URL, "save", { name: "far <too> long a name", room: "garden" });
        assert.equal(failed.status, 422);
        return [markupOf(failed), markupOf(await client.get(URL))];
      }),
    );
    assert.equal(kept[0].length, 12);
    assert.deepEqual(kept, fresh);
  });

  it("follows the language of each request", async () => {
    const { client } = await pageWith(`{% form %}{% field "room" %}{% endform %}`, {
      fields: `{ room: field.enum(["hall"], { required: true }) }`,
      config: { locales: ["en-US", "de"] },
      files: { "locales/de/application.json": { room: "Raum", "room.hall": "Saal" } },
    });
    assert.deepEqual(textsOf(await client.get(`${URL}?lang=de`), "legend, label"), ["Raum", "Saal"]);
    assert.deepEqual(textsOf(await client.get(`${URL}?lang=en-US`), "legend, label"), ["Room", "hall"]);
  });

  it("keeps apart two names that share one declaration", async () => {
    const page = await pageWith(`{% form %}{% field "first" %}{% field "second" %}{% endform %}`, {
      before: "const shared = field.string({ required: true });",
      fields: "{ first: shared, second: shared }",
    });
    assert.deepEqual(textsOf(page, "label"), ["First", "Second"]);
    assert.deepEqual(attributesOf(page, ".field input", "name"), ["first", "second"]);
  });
});
