import assert from "node:assert/strict";
import { action, field, json, localizableError } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const BUNDLE = `
com.shop.web.actions.AccountActionBean.name=User ID
com.shop.web.actions.AccountActionBean.name.valueNotPresent=Say who you are, in {0}.
com.shop.web.actions.AccountActionBean.taken=That one is taken.
com.shop.web.admin.EditUserActionBean.name=Staff name
com.shop.web.shop.EditUserActionBean.name=Customer name
com.shop.model.Priority.High=Urgent
Priority.Low=Whenever
name=Any name
`;

describe("keys that start with a Java class", () => {
  const pageAt = (url) =>
    exporting(
      action({
        url,
        view: "page",
        fields: { name: field.string({ required: true }), priority: field.enum(["Low", "High"]) },
        check: ({ errors }) => errors.add("name", localizableError("taken")),
        events: { save: () => json(1) },
      }),
    );
  const site = () =>
    appWith({
      "awning.config.json": { bundles: ["StripesResources"] },
      "locales/StripesResources.properties": BUNDLE,
      "actions/profile.js": pageAt("/actions/Account.action"),
      "actions/admin/edit-user.js": pageAt("/staff"),
      "actions/shop/edit-user.js": pageAt("/customers"),
      "actions/edit-user.js": pageAt("/unclear"),
      "actions/other/account.js": pageAt("/elsewhere"),
      "views/page.liquid":
        '{% form %}{% errors %}{% field "name" %}{% field "priority" %}{% submit "save" %}{% endform %}',
    });

  it("give their texts to the action that was ported from it, and to no other", async () => {
    const client = await site();
    const labels = {
      "/actions/Account.action": "User ID",
      "/staff": "Staff name",
      "/customers": "Customer name",
      "/unclear": "Any name",
      "/elsewhere": "Any name",
    };
    for (const [url, label] of Object.entries(labels))
      assert.equal((await client.get(url)).find("label").text, label, url);
  });

  it("word its errors, and an enum's options", async () => {
    const page = await (await site()).get("/actions/Account.action");
    assert.match(page.text, /Whenever\s*Urgent/);
    assert.equal((await page.submit("save")).errors[0].message, "Say who you are, in User ID.");
    assert.equal((await page.submit("save", { name: "x" })).errors[0].message, "That one is taken.");
  });
});
