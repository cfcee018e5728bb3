import assert from "node:assert/strict";
import { action, field, json, wizard } from "awning";
import * as v from "valibot";
import { z } from "zod";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const isFree = async (name) => name !== "taken";
const LIBRARIES = {
  Zod: {
    whole: z
      .object({
        name: z.string().refine(isFree, "Taken {0}."),
        note: z.string().optional(),
        lines: z.array(z.object({ qty: z.number().min(2, "Too few.") })),
      })
      .refine(({ name }) => name !== "all", "Not all."),
    code: z
      .string()
      .regex(/^\d+$/, "Digits.")
      .refine(async (code) => code !== "0", "Used.")
      .transform((code) => `#${code}`),
    age: z.number().min(18, "Too young."),
  },
  Valibot: {
    whole: v.pipeAsync(
      v.objectAsync({
        name: v.pipeAsync(v.string(), v.checkAsync(isFree, "Taken {0}.")),
        note: v.optional(v.string()),
        lines: v.array(v.object({ qty: v.pipe(v.number(), v.minValue(2, "Too few.")) })),
      }),
      v.check(({ name }) => name !== "all", "Not all."),
    ),
    code: v.pipeAsync(
      v.string(),
      v.regex(/^\d+$/, "Digits."),
      v.checkAsync(async (code) => code !== "0", "Used."),
      v.transform((code) => `#${code}`),
    ),
    age: v.pipe(v.number(), v.minValue(18, "Too young.")),
  },
};
const fields = {
  name: field.string(),
  note: field.string(),
  lines: field.list(field.object({ qty: field.integer() }), { minLength: 1 }),
};
const errorsOn = (page) => page.errors.map(({ field, message }) => `${field}: ${message}`);
const save = ({ form }) => json(form);

for (const [library, { whole, code, age }] of Object.entries(LIBRARIES)) {
  describe(`a schema of ${library}`, () => {
    const open = () =>
      appWith({
        "actions/a.js": exporting(
          action({ url: "/a", view: "a", fields, events: { save: { check: whole, handle: save } } }),
        ),
        "views/a.liquid": '{% form %}{% field "name" %}{% field "lines", rows: 2 %}{% submit "save" %}{% endform %}',
        "actions/b.js": exporting(
          action({ url: "/b", fields: { code: field.of(code), age: field.of(age) }, events: { save } }),
        ),
        "wizards/w.js": exporting(wizard({ steps: { one: { fields, check: whole } } })),
      });

    it("checks an action's form, with each issue beside its field", async () => {
      const client = await open();
      const page = await client.submit("/a", "save", { name: "taken", "lines[1].qty": "1" });
      assert.deepEqual(errorsOn(page).sort(), ["lines[1].qty: Too few.", "name: Taken {0}."]);
      assert.deepEqual(errorsOn(await page.submit("save", { name: "all", "lines[1].qty": "2" })), ["null: Not all."]);
      assert.deepEqual((await page.submit("save", { name: "Ada", "lines[1].qty": "2" })).json, {
        name: "Ada",
        note: null,
        lines: [{ qty: 2 }],
      });
    });

    it("checks a wizard's step", async () => {
      const page = await (await open()).submit("/w", "next", { name: "Ada", "lines[0].qty": "1" });
      assert.deepEqual(errorsOn(page), ["lines[0].qty: Too few."]);
      assert.equal((await page.submit("next", { "lines[0].qty": "2" })).status, 200);
    });

    it("is a field's type", async () => {
      const client = await open();
      const refused = await client.json("/b", { code: "0", age: 17 });
      assert.deepEqual(
        refused.json.errors.map(({ field, message }) => `${field}: ${message}`),
        ["code: Used.", "age: Too young."],
      );
      assert.deepEqual((await client.post("/b", { code: "007", age: "18" })).json, { code: "#007", age: 18 });
      assert.deepEqual((await client.post("/b", { code: "", age: "" })).json, { code: null, age: null });
    });
  });
}
