import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";

describeInBrowser("an editable list", (newPage) => {
  it("gains and loses rows by keyboard, and Enter in a box saves", async () => {
    const lines = field.list(field.object({ item: field.string(), qty: field.integer() }));
    const { app } = await appWith({
      "actions/a.js": exporting(
        action({
          url: "/a",
          view: "a",
          fields: { lines },
          events: { other: () => json("other"), save: ({ form }) => json(form) },
        }),
      ),
      "views/a.liquid": `{% layout-render "standard", title: "Order" %}{% layout-component "contents" %}
        {% form %}{% field "lines", editable: true %}{% submit "save" %}{% endform %}
        {% endlayout-component %}{% endlayout-render %}`,
    });
    const server = createServer(app.handler).listen(0, "127.0.0.1");
    await once(server, "listening");
    try {
      const page = await newPage({ viewport: { width: 375, height: 800 } });
      const press = (target) => Promise.all([page.waitForEvent("load"), target.press("Enter")]);
      await page.goto(`http://127.0.0.1:${server.address().port}/a`);
      for (const item of ["A", "B"]) {
        await page.locator("input[name$=item]").last().fill(item);
        await press(page.getByRole("button", { name: "Add another" }));
      }
      await page.waitForSelector("[name='lines[2].item']:focus");
      await press(page.getByRole("button", { name: "Remove: Lines 1" }));
      await assertAccessible(page);
      await press(page.locator("[name='lines[0].qty']"));
      assert.deepEqual(JSON.parse(await page.textContent("pre")), { lines: [{ item: "B", qty: null }] });
    } finally {
      server.close().closeAllConnections();
    }
  });
});
