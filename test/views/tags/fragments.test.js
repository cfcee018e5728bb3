import assert from "node:assert/strict";
import { action, field, forward, sourcePage } from "awning";
import { appWith } from "../../support/app.js";
import { exporting } from "../../support/exporting.js";
import { attributesOf } from "./page-with.js";

const fragment = (name, body) => `{% fragment "${name}" %}${body}{% endfragment %}`;
const target = (name) => ({ headers: { "hx-target": name } });
const fields = {
  age: field.integer(),
  day: field.date(),
  outer: field.boolean(),
  inner: field.boolean(),
  scan: field.file(),
  lines: field.list(field.object({ name: field.string() })),
};
const events = {
  save: () => forward("page"),
  part: { get: true, handle: ({ request }) => forward("page", { n: 2 }, { fragment: request.param("part") }) },
  again: () => sourcePage({ fragment: "a" }),
};
const appShowing = (view, config) =>
  appWith(
    { "actions/page.js": exporting(action({ url: "/", view: "page", fields, events })), "views/page.liquid": view },
    { config },
  );

describe("a fragment", () => {
  it("is sent alone when a header or the handler names it", async () => {
    const view = `{% assign x = 1 %}[${fragment("a", `{{ x }}{{ n }}${fragment("b", "B")}`)}]`;
    const client = await appShowing(view, { locales: ["en-US", "de-DE"] });
    const cases = [
      ["/", {}, "[1B]"],
      ["/", target("a"), "1B"],
      ["/", target("div#b"), "B"],
      ["/", target("other"), "[1B]"],
      ["/", { headers: { "turbo-frame": "b" } }, '<turbo-frame id="b">B</turbo-frame>'],
      ["/?part=a", target("b"), "12B"],
    ];
    for (const [url, options, expected] of cases) {
      const { html, headers } = await client.get(url, options);
      assert.deepEqual(
        [html, new Headers(headers).get("vary")],
        [expected, "Accept-Language, Cookie, HX-Target, Turbo-Frame"],
      );
    }
    assert.equal((await client.post("/", { again: "" })).html, "1B");
  });

  it("keeps a frame that it holds, and leaves a page without fragments unvaried", async () => {
    const frame = '<turbo-frame class="x" id="a">A</turbo-frame>';
    const client = await appShowing(`{% unless form.age %}.${fragment("a", frame)}{% endunless %}`);
    assert.equal((await client.get("/", { headers: { "turbo-frame": "a" } })).html, frame);
    assert.equal(new Headers((await client.get("/?age=1")).headers).get("vary"), null);
  });

  it("is an error when the handler names one that the view lacks", async () => {
    const client = await appShowing(fragment("results", ""));
    assert.equal((await client.get("/?part=resuls")).status, 500);
    assert.match(
      client.logged.at(0).err.message,
      /views\/page.liquid: .* no fragment "resuls". Did you mean "results"/,
    );
  });

  it("gives a form inside it the place that it has in the page, through failed posts", async () => {
    const form = '{% form %}{% errors %}{% field "age" %}{% submit "save" %}{% endform %}';
    const client = await appShowing(`{% form %}{% field "age" %}{% endform %}${fragment("a", form)}`);
    const failed = await (await client.get("/", target("a"))).submit("save", { age: "3x" }, target("a"));
    assert.deepEqual([failed.status, failed.findAll("form").length, failed.input("age")], [422, 1, "3x"]);
    assert.deepEqual(attributesOf(await failed.submit("save"), "[name=age]", "value"), ["", "3x"]);
  });

  it("holds the hidden inputs of its own inputs, when a form is around it", async () => {
    const inner = fragment(
      "a",
      '{% errors %}{% field "day" %}{% field "inner" %}{% field "scan" %}{% field "lines", editable: true %}',
    );
    const client = await appShowing(
      `{% form %}{% field "outer" %}{% field "age" %}<div id="a">${inner}</div>{% submit "save" %}{% endform %}`,
    );
    const page = await client.get("/");
    const shown = ["inner lines%5B0%5D", "outer"];
    assert.deepEqual(attributesOf(page, "[name=_shown]", "value"), shown);
    assert.deepEqual(attributesOf(page, "#a [name=_exact]", "value"), attributesOf(page, "[name=_exact]", "value"));
    assert.doesNotMatch(page.html, /<!--/);

    const scan = { name: "scan.txt", type: "text/plain", content: "x" };
    const failed = await page.submit("save", { age: "3x", scan }, target("a"));
    assert.deepEqual(attributesOf(failed, "[name=_shown]", "value"), shown.slice(0, 1));
    assert.deepEqual(attributesOf(failed, "[name=_exact]", "value"), ["day"]);
    assert.equal(failed.findAll("[name=_kept]").length, 1);
    assert.deepEqual(attributesOf(failed, ".error-summary a", "href"), ["#age"]);
  });
});

describe("a button with confirm", () => {
  it("is not what Enter presses, even where a row's button comes first", async () => {
    const client = await appShowing(
      '{% form %}{% add-row "lines" %}{% submit "save", confirm: "Sure?" %}{% endform %}',
    );
    assert.ok((await client.get("/")).find("button").hasAttribute("disabled"));
  });

  it("gives the press to Yes, on an image and on a row's button too", async () => {
    const client = await appShowing(`{% form %}{% field "age" %}
      {% submit "save", confirm: "Sure?", id: "s", hx-post: "/x" %}{% image "again", src: "/a.png", confirm: "Again?" %}
      {% remove-row "lines", index: 0, confirm: "Remove?" %}{% endform %}`);
    const page = await client.get("/");
    assert.deepEqual(attributesOf(page, "[popover] button[name]", "name"), ["save", "again", "_remove"]);
    assert.deepEqual(
      [attributesOf(page, "#s", "type"), attributesOf(page, "[hx-post]", "name")],
      [["button"], ["save"]],
    );
    assert.equal(page.findAll("[confirm]").length, 0);
    assert.equal((await page.submit("save", { age: 3 })).form.age, 3);
  });
});
