import assert from "node:assert/strict";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

describe("a post with Origin: null", () => {
  const headers = { origin: "null", "sec-fetch-site": undefined };
  const application = () =>
    appWith({
      "actions/note.js": exporting(
        action({
          url: "/note",
          view: "note",
          fields: { text: field.string() },
          model: ({ session }) => session.set("seen", true),
          events: { save: ({ form }) => json(form) },
        }),
      ),
      "views/note.liquid": '{% form %}{% text "text" %}{% submit "save" %}{% endform %}',
      "wizards/permit.yaml":
        "{ title: Permit, steps: { who: { fields: { name: { type: string } } } }, review: true, finish: store }",
    });
  const tokenOf = async (client) => (await client.get("/note")).find("[name=_token]").getAttribute("value");

  it("is accepted with its session's token, from a browser that sends no Sec-Fetch-Site", async () => {
    const client = await application();
    assert.deepEqual((await client.submit("/note", "save", { text: "Hello" }, { headers })).json, { text: "Hello" });
    const review = await client.another().submit("/permit", "next", { name: "Ada" }, { headers });
    assert.deepEqual([review.status, review.text.includes("Ada")], [200, true]);
  });

  it("is refused without that token, and when the browser says that it is cross-site", async () => {
    const client = await application();
    const [own, foreign] = [await tokenOf(client), await tokenOf(client.another())];
    const attempts = [
      client.post("/note", {}, { headers }),
      client.post("/note", { _token: foreign }, { headers }),
      client.json("/note", {}, { headers }),
      client.another().post("/note", {}, { headers }),
      client.another().post("/note", { _token: foreign }, { headers }),
      client.post("/note", { _token: own }, { headers: { ...headers, "sec-fetch-site": "cross-site" } }),
      client.post("/note", { _token: own }, { headers: { ...headers, origin: "https://other.example" } }),
    ];
    for (const [index, { status }] of (await Promise.all(attempts)).entries())
      assert.equal(status, 403, `attempt ${index}`);
  });
});
