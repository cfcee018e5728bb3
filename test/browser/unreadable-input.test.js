import assert from "node:assert/strict";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";

describeInBrowser("a date that the browser cannot read", (newPage) => {
  it("holds the form back, and is never sent as no answer", async () => {
    const received = [];
    const save = ({ form }) => json(received.push(form.day));
    const client = await appWith({
      "actions/a.js": exporting(action({ url: "/", view: "a", fields: { day: field.date() }, events: { save } })),
      "views/a.liquid": '{% form %}{% field "day" %}{% submit "save" %}{% endform %}',
    });
    const page = await newPage({ locale: "en-US" });
    await page.goto((await client.app.listen(0)).url);
    await page.locator("[name=day]").pressSequentially("02312026");
    await page.click("[name=save]");
    await page.fill("[name=day]", "2026-02-28");
    await Promise.all([page.waitForNavigation(), page.click("[name=save]")]);
    assert.deepEqual(received, ["2026-02-28"]);
  });
});
