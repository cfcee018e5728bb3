import assert from "node:assert/strict";
import { describeInBrowser } from "../support/browser.js";
import { pageWith, serve, showing } from "./pages.js";

const form = (inputs, attributes = "") =>
  `<form method="post" action="/echo" ${attributes}>${inputs}<button name="go">Send it</button></form>`;

async function sentBy(inputs, values, attributes) {
  const { json } = await (await pageWith(form(inputs, attributes))).submit("go", values);
  return json.sent.slice(0, -1);
}

const BOXES = `
  <input type="checkbox" name="agree" value="true" checked>
  <label><input type="checkbox" name="tags" value="a" checked> Apples</label>
  <input type="checkbox" name="tags" value="b" id="b"><label for="b">Bananas</label>
  <input type="radio" name="sure" value="true"><input type="radio" name="sure" value="false">
  <select name="size"><option value="">Choose<option value="s">Small</option><option value="l">Large</option></select>`;

describe("filling a form", () => {
  it("spells nested objects, lists and maps as the form does", async () => {
    const inputs = `<input name="person.age"><input name="rows[0].n"><input name="rows[1].n" value="kept">
      <input name="prices['a.b']"><input name="prices[c]"><input name="alias"><input name="alias">`;
    const values = { person: { age: 13 }, rows: [{ n: 1 }], prices: { "a.b": 2, c: 3 }, alias: ["x", "y"] };
    assert.deepEqual(
      (await sentBy(inputs, values)).map((pair) => pair.join("=")),
      ["person.age=13", "rows[0].n=1", "rows[1].n=kept", "prices['a.b']=2", "prices[c]=3", "alias=x", "alias=y"],
    );
  });

  it("chooses by boolean, value or label", async () => {
    const sent = await sentBy(BOXES, { agree: false, tags: ["Bananas"], sure: false, size: "Large" });
    assert.deepEqual(sent, [
      ["tags", "b"],
      ["sure", "false"],
      ["size", "l"],
    ]);
  });

  it("empties an input for null or an empty list, and leaves it for undefined", async () => {
    const sent = await sentBy(`<input name="a" value="1">${BOXES}`, {
      a: null,
      agree: undefined,
      tags: [],
      size: null,
    });
    assert.deepEqual(sent, [
      ["a", ""],
      ["agree", "true"],
      ["size", ""],
    ]);
  });

  it("attaches files", async () => {
    const files = [
      { name: 'é".txt', type: "text/plain", content: "a\nb" },
      { name: "b", content: new Uint8Array([65]) },
    ];
    const sent = await sentBy('<input type="file" name="f" multiple>', { f: files }, 'enctype="multipart/form-data"');
    assert.deepEqual(sent, [
      ["f", ['é".txt', "text/plain", "a\nb"]],
      ["f", ["b", "application/octet-stream", "A"]],
    ]);
  });

  it("finds a button by its caption or value, and the form by its inputs", async () => {
    const page = await pageWith(
      form('<input name="a">') +
        form('<input name="b"><button name="remove" value="1"></button><button name="remove" value="2"></button>'),
    );
    assert.deepEqual((await page.submit("Send it", { b: "x" })).json.sent, [
      ["b", "x"],
      ["go", ""],
    ]);
    assert.deepEqual((await page.submit("remove=2")).json.sent, [
      ["b", ""],
      ["remove", "2"],
    ]);
    assert.deepEqual(page.buttons, ["go", "remove"]);
  });

  it("says what the page lacks", async () => {
    const page = await pageWith(
      form(`<input name="email"><input name="old" disabled><input type="file" name="f">${BOXES}`),
    );
    await assert.rejects(page.submit("go", { emial: "x" }), /no input "emial"\. Did you mean "email"\?/);
    await assert.rejects(page.submit("go", { email: { at: "x" } }), /no input "email\.at"/);
    await assert.rejects(page.submit("stop"), /status 200\) has no button "stop"\. It has "go"\./);
    await assert.rejects(page.submit("go", { size: "huge" }), /"size" has no choice "huge"\. It has "s", "l"\./);
    await assert.rejects(page.submit("go", { old: "x" }), /"old" is disabled/);
    await assert.rejects(page.submit("go", { email: ["a", "b"] }), /room for 1 of the 2 values/);
    await assert.rejects(page.submit("go", { f: "a.txt" }), /takes \{ name, type, content \}/);
    await assert.rejects(page.follow("Home"), /no link "Home"\. It has none\./);
    assert.throws(() => page.input("emial"), /Did you mean "email"/);
  });
});

describe("a page", () => {
  it("shows what its inputs hold", async () => {
    const page = await pageWith(
      form(`<input name="a" value="&lt;1&quot;"><textarea name="t">\n\n&amp;</textarea>${BOXES}`),
    );
    const shown = ["a", "t", "agree", "tags", "sure", "size"].map((name) => page.input(name));
    assert.deepEqual(shown, ['<1"', "\n&", true, ["a"], null, ""]);
  });

  it("gives the text that a person sees", async () => {
    const page = await pageWith(`<html><head><title> A &amp;\n B </title><style>p {}</style></head><body>
      <h1>Sum</h1><p>1 &lt; <b>2</b>0</p><dl><dt>Key</dt><dd>Value</dd></dl><p hidden>secret</p><script>x</script></body></html>`);
    assert.equal(page.text, "Sum 1 < 20 Key Value");
    assert.equal(page.title, "A & B");
    assert.deepEqual([page.find("dd").text, page.findAll("p").length, page.find("table")], ["Value", 2, null]);
    assert.throws(() => page.json, /is not JSON: Sum/);
  });

  it("follows a link by its whole text before a part of it", async () => {
    const page = await pageWith('<a href="/one">Change name</a><a href="two?a=1&amp;b=2">Change</a>');
    assert.equal((await page.follow("Change")).url, "/two?a=1&b=2");
    assert.equal((await page.follow("name")).url, "/one");
  });
});

const AWKWARD = `<form id="f" method="POST" action="/echo?q=1">
  <input type="hidden" name="h" value="a&#10;b"><input name="text" value="é &amp; +"><input value="nameless">
  <input name="off" disabled><fieldset disabled><legend><input name="inLegend"></legend><input name="inside"></fieldset>
  <textarea name="area">\n\nline\n<b>&lt;</textarea><input name="elsewhere" form="other">
  <input type="checkbox" name="on" checked>${BOXES}
  <select name="plain"><option disabled>no</option><option>  two\n words </option></select>
  <select name="last"><option selected>a</option><option selected>b</option></select>
  <select name="many" multiple><option selected>a</option><option>b</option><option selected disabled>c</option></select>
  <select name="none" size="2"><option>a</option></select><input type="file" name="file">
  <template><input name="unborn"></template><button type="button" name="idle">Idle</button>
  <button name="post" value="v">Post</button><input type="submit" name="get" value="Get" formmethod="get" formaction="/found?lost=1">
  <button name="parts" formenctype="multipart/form-data">Parts</button>
</form><input name="outside" form="f" value="x">`;

describeInBrowser("the test client beside Chromium", (newPage) => {
  let site;
  before(async () => (site = await serve(showing(AWKWARD))));
  after(() => site.close());

  for (const button of ["post", "get", "parts"]) {
    it(`sends the same for the button "${button}"`, async () => {
      const browser = await newPage();
      await browser.goto(site.url);
      await Promise.all([browser.waitForURL(/echo|found/), browser.click(`[name=${button}]`)]);
      const real = JSON.parse(await browser.textContent("body"));
      const { json } = await (await pageWith(AWKWARD)).submit(button);
      assert.deepEqual([json.method, json.path, json.sent], [real.method, real.path, real.sent]);
      assert.equal(json.headers["sec-fetch-site"], real.headers["sec-fetch-site"]);
      assert.equal(real.headers.origin, button === "get" ? undefined : site.url);
      assert.equal(json.headers.origin, button === "get" ? undefined : "http://localhost");
    });
  }
});
