import assert from "node:assert/strict";
import { appWith } from "../support/app.js";
import { beside, fileOf, later, pageOf, rowsOf, submitted } from "./support.js";

const textsOf = (page, selector) => page.findAll(selector).map(({ text }) => text.trim().replace(/\s+/g, " "));
const appOf = (definition, files, config) => appWith({ "wizards/grant.json": definition, ...files }, { config });
const named = { fields: { name: { type: "string", required: true, label: "What is your name?" } } };
const HOSTILE = "**<b>[x](/y)</b>** {{ kind }}";

const GRANT = {
  title: "Apply for a grant",
  locale: "en-GB",
  banner: "This is new. [Tell us](/feedback).",
  footer: [{ text: "Privacy", url: "/privacy" }],
  prefill: ["kind", "day", "size"],
  start: { content: "Use this to:\n\n- apply", button: "Begin" },
  steps: {
    who: { ...named, content: "As on your *passport*." },
    about: {
      title: "About {{ name }}",
      fields: {
        why: { type: "content", as: "details", label: "Why we ask", content: "We may visit {{ name }}." },
        kind: { type: "enum", values: ["ltd", "sole"], labels: { ltd: "Limited company" }, hint: "See [help](/help)" },
        risk: { type: "content", as: "warning", when: 'kind == "sole"', content: "You are liable." },
        day: { type: "date", label: "When does {{ name }} open?" },
        size: { type: "integer", max: 9, default: 3, label: "Write {{ later }} *so*", hint: "a*b*c, _d_ <e> {{ f" },
        never: { type: "content", when: 'name == "Nobody"', content: "Never shown." },
      },
    },
    stop: { when: "size == 0", end: true, fields: { no: { type: "content", as: "inset", content: "Too small." } } },
    last: { content: "A {{ kind | downcase }} from {{ day }}.", fields: { later: { type: "file" } } },
  },
  review: { content: "Check, {{ name }}." },
  confirmation: { content: '{% if kind == "ltd" %}{{ kind }}{% endif %}: {{ reference }}' },
};

describe("a wizard's guidance", () => {
  const about = async (client, name = "Ada", query = "") =>
    (await (await client.get(`/grant${query}`)).follow("Begin")).submit("next", { name });

  it("starts at a start page, with the banner and the footer, under the base path", async () => {
    const client = await appOf(GRANT, {}, { basePath: "/apply" });
    const page = await client.get("/apply/grant");
    assert.deepEqual(textsOf(page, "h1, title, .wizard-content li"), [
      "Apply for a grant",
      "Apply for a grant",
      "apply",
    ]);
    const links = page.findAll(".wizard-banner a, footer a, [data-start]").map((link) => link.getAttribute("href"));
    assert.deepEqual(links, ["/apply/feedback", "/apply/grant/start", "/apply/privacy"]);
    assert.equal(page.find("html").getAttribute("lang"), "en-GB");
  });

  it("quotes answers as the review writes them, and always as text", async () => {
    const client = await appOf(GRANT);
    let page = await about(client, HOSTILE);
    assert.deepEqual(textsOf(page, "h1, details p"), [`About ${HOSTILE}`, `We may visit ${HOSTILE}.`]);
    assert.equal(textsOf(page, "[data-field=day] label")[0], `When does ${HOSTILE} open? (optional)`);
    assert.equal(page.findAll("main b, main strong, a[href='/y']").length, 0);
    page = await page.submit("next", { kind: "ltd", day: "2/3/2031" });
    const quoted = textsOf(page, ".wizard-content")[0];
    page = await page.submit("next");
    assert.equal(quoted, `A limited company from ${textsOf(page, "[data-field=day] bdi")[0]}.`);
    assert.deepEqual(textsOf(page, ".wizard-content"), [`Check, ${HOSTILE}.`]);
    page = await page.submit("finish");
    assert.deepEqual(textsOf(page, ".wizard-content"), [`Limited company: ${page.find(".wizard-reference").text}`]);
    assert.deepEqual(await submitted(client, "grant"), [
      { name: HOSTILE, kind: "ltd", day: "2031-03-02", size: 3, later: null },
    ]);
  });

  it("reads a hint as Markdown only for a link or a list, and leaves other braces alone", async () => {
    const page = await about(await appOf(GRANT));
    assert.equal(page.find("[data-field=kind] .hint a").getAttribute("href"), "/help");
    assert.deepEqual(textsOf(page, "[data-field=size] label, [data-field=size] .hint"), [
      "Write {{ later }} *so* (optional)",
      "a*b*c, _d_ <e> {{ f",
    ]);
  });

  it("shows content by its condition, also on the page's own answers and on an end step", async () => {
    const client = await appOf(GRANT);
    const page = await about(client);
    assert.doesNotMatch(page.html, /Never shown/);
    assert.ok(page.find(".wizard-warning").hasAttribute("hidden"));
    assert.ok(!(await page.submit("next", { kind: "sole", size: 10 })).find(".wizard-warning").hasAttribute("hidden"));
    assert.deepEqual(textsOf(await page.submit("next", { size: 0 }), ".wizard-inset"), ["Too small."]);
  });

  it("prefills the listed fields with what they would accept, and keeps the others' defaults", async () => {
    const client = await appOf(GRANT);
    const first = await (await client.get("/grant?name=Eve&kind=sole&day=2031-03-02&size=99")).follow("Begin");
    assert.equal(first.input("name"), "");
    const page = await first.submit("next", { name: "Ada" });
    assert.deepEqual([page.input("kind"), page.input("size")], ["sole", "3"]);
    await (await (await page.submit("next")).submit("next")).submit("finish");
    assert.equal((await submitted(client, "grant"))[0].day, "2031-03-02");
  });

  it("is translated by the bundles, whose locales win over the wizard's", async () => {
    const cy = {
      "grant.wizard.banner": "**Newydd**",
      "grant.wizard.footer.0": "Preifatrwydd",
      "grant.start.button": "Begin yma",
      "grant.why": "Pam",
      "grant.why.content": "Mae'n *bosibl*, {{ name }}.",
    };
    const client = await appOf(GRANT, { "locales/cy/application.json": cy }, { locales: ["cy", "en"] });
    const shown = textsOf(await about(client), ".wizard-banner strong, details summary, details p, footer a");
    assert.deepEqual(shown, ["Newydd", "Pam", "Mae'n bosibl, Ada.", "Preifatrwydd"]);
  });

  const mistakes = [
    [{ steps: { who: named, b: { content: "{{ nmae }}" } } }, /"nmae", which is not an earlier answer.*"name"/s],
    [{ steps: { who: { content: "{% if %}" } } }, /malformed/],
    [{ steps: { who: { fields: { a: { type: "content", as: "details", content: "x" } } } } }, /needs a label/],
    [{ steps: { who: { fields: { a: { type: "text", errors: { requierd: "x" } } } } } }, /Did you mean "required"/],
    [{ closes: "2031-02-30" }, /not a real date/],
    [{ opens: "2031-02-02", closes: "2031-02-01" }, /closes before it opens/],
    [{ prefill: ["nam"] }, /Did you mean "name"/],
    [{ locale: "en_!" }, /not a locale/],
    [{ footer: [{ text: "x", url: "javascript:x" }] }, /footer.0.url/],
  ];
  it("reports each mistake at start-up", async () => {
    for (const [keys, message] of mistakes) await assert.rejects(appOf({ steps: { who: named }, ...keys }), message);
  });
});

describe("a wizard's opening times", () => {
  const HOUR = 3_600_000;
  /** What Tokyo's clocks show in this many hours. */
  const inHours = (hours) => new Date(Date.now() + (hours + 9) * HOUR).toISOString().slice(0, 16);
  const story = { fields: { story: { type: "text" }, scan: { type: "file" } } };
  const timed = (times) => appOf({ ...times, steps: { who: named, story } }, {}, { timeZone: "Asia/Tokyo" });

  it("let no run begin outside them, in the application's time zone", async () => {
    const client = await timed({ opens: inHours(1), closes: inHours(3) });
    const headingAfter = (hours) => later(hours * HOUR, async () => (await client.get("/grant")).find("h1").text);
    assert.equal(await headingAfter(0), "This service is not open yet");
    assert.equal(await headingAfter(2), "What is your name?");
    assert.equal(await headingAfter(4), "This service has closed");
    assert.equal((await client.post("/grant", { next: "", name: "Ada" })).status, 403);
    assert.deepEqual(await rowsOf(client, "awning_runs"), []);
  });

  it("tell a person in mid-run, send nothing, and keep the text and files", async () => {
    const client = await timed({ closes: inHours(1) });
    const page = await client.walk("/grant", { name: "Ada" }, { until: "story" });
    const review = await client.walk("/grant", { name: "Bob" }, { until: "review" });
    await later(2 * HOUR, async () => {
      const refused = await page.submit("next", { story: "Long", scan: fileOf("a.txt") });
      assert.deepEqual([refused.status, refused.input("story")], [403, "Long"]);
      assert.match(refused.errors[0].message, /closed on .* They are kept/);
      const again = await client.get(page.url);
      assert.match(again.find(".wizard-notice").text, /closed on/);
      assert.deepEqual([again.input("story"), again.html.includes("a.txt")], ["Long", true]);
      assert.equal((await client.get(beside(page, "who"))).input("name"), "Ada");
      const unsent = await review.submit("finish");
      assert.deepEqual([unsent.status, pageOf(unsent), await submitted(client, "grant")], [403, "review", []]);
    });
  });
});
