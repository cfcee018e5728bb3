import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { testClient } from "awning/testing";
import { appWith } from "../support/app.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";
import { fixtureOf, outlineOf } from "./govuk-fixtures.js";

const config = { extensions: ["awning/govuk"] };
const string = (more = "") => `field.string({ ${more} })`;
const choice = (count, more = "") => `field.enum([..."abcd".slice(0, ${count})], { required: true, ${more} })`;
const HINT = `hint: "Hint"`;

/** A component and its fixture, then the declaration and the tag's attributes that should give the same markup. */
const FIELDS = [
  ["input", "default", string()],
  ["input", "with hint text", string(HINT)],
  ["input", "with error and hint", string(HINT)],
  ["input", "with width-5 class", string(`${HINT}, width: 5`)],
  ["input", "with label as page heading", string(), "heading: true"],
  ["input", "with prefix and suffix", string(`prefix: "£", suffix: "each"`)],
  ["textarea", "default", "field.text()"],
  ["character-count", "with maxwords", "field.text({ maxWords: 10 })"],
  ["select", "with hint text and error message", choice(2, HINT), `as: "select"`],
  ["radios", "with hints on items", choice(2, `hints: { a: "A", b: "B" }`), "heading: true"],
  ["radios", "with fieldset and error message", choice(2)],
  ["checkboxes", "with divider and None", `field.list(${choice(4)}, { exclusive: "d" })`],
  ["checkboxes", "with error message", `field.list(${choice(3, `hints: { a: "A", b: "B", c: "C" }`)})`],
  ["date-input", "default", `field.date({ ${HINT} })`, `as: "parts"`],
  ["date-input", "with error message and hint", `field.date({ ${HINT} })`, `as: "parts"`],
  ["file-upload", "default", "field.file()"],
  ["file-upload", "with error message and hint", `field.file({ ${HINT} })`],
];
const BUTTONS = [
  ["default", "primary"],
  ["secondary", "secondary"],
  ["warning", "danger"],
];
const wrongNames = FIELDS.flatMap(([, fixture], index) => (fixture.includes("error") ? `f${index}` : []));

const FILES = {
  "actions/page.js": `import { action, field, forward, simpleError } from "awning";
    export default action({
      url: "/page",
      view: "page",
      fields: { ${FIELDS.map(([, , declared], index) => `f${index}: ${declared.replace("required: true, ", "")}`)} },
      events: {
        save({ errors }) {
          for (const name of ${JSON.stringify(wrongNames)}) errors.add(name, simpleError("Wrong"));
          return forward("page");
        },
      },
    });`,
  "views/page.liquid": `{% layout-render "standard", title: "Page" %}{% layout-component "contents" %}
    {% form %}{% errors %}
    ${FIELDS.map(([component, , , more], index) => {
      const attributes = [more, component === "radios" && `as: "radios"`].filter(Boolean).map((each) => `, ${each}`);
      return `<div id="case-${index}">{% field "f${index}"${attributes.join("")} %}</div>`;
    }).join("")}
    ${BUTTONS.map(([name, kind]) => `<div id="${name}">{% submit "save"${kind === "primary" ? "" : `, class: "${kind}"`} %}</div>`).join("")}
    {% endform %}
    <div id="prose"><p>Plain <a href="/page" title="a > b">link</a></p><p class="own">Own</p><script type="text/plain"><p></script></div>
    {% endlayout-component %}{% endlayout-render %}`,
  "wizards/grant.yaml": `
title: Grant
banner: "**Beta** New, so [tell us](/page) more."
footer: [{ text: One, url: /page }, { text: Two, url: /page }, { text: Three, url: /page }]
start: { content: Read **this**. }
sections: { you: {}, site: {} }
steps:
  about:
    section: you
    fields:
      why: { type: content, as: details, label: Why, content: Because. }
      note: { type: content, as: inset, content: Note. }
      care: { type: content, as: warning, content: Take care. }
      name: { type: string, required: true, label: Your name? }
  place: { section: site, fields: { town: { type: string } } }
`,
  "wizards/sites.yaml": `
steps:
  sites:
    repeat: { min: 1, title: "{{ site }}" }
    steps:
      about: { fields: { site: { type: string, required: true } } }
      price: { fields: { cost: { type: integer, required: true } } }
  offer: { title: Offer, fields: { grant: { type: integer, compute: 'sites | sum: "cost"' } } }
`,
};

function assertLikeFixture(element, component, name, partOf = (fixture) => fixture) {
  assert.equal(outlineOf(element), outlineOf(partOf(fixtureOf(component, name))));
}

function without(root, selector) {
  for (const element of root.querySelectorAll(selector)) element.remove();
  return root;
}

describe("the GOV.UK pack", () => {
  let client, page;

  before(async () => {
    const settings = {
      ...config,
      locales: ["en-GB", "de"],
      params: { siteName: "Council" },
      logLevel: "silent",
    };
    client = await testClient({ root: folderWith(FILES), config: settings });
    page = await (await client.get("/page")).submit("save", {});
  });
  after(() => client?.close());

  for (const [index, [component, name]] of FIELDS.entries()) {
    it(`writes the package's ${component}, ${name}`, () => {
      const element = page.find(`#case-${index} > *`);
      // Awning also ties a group's error to each of its boxes.
      const errorId = element.querySelector("fieldset > .govuk-error-message")?.id;
      for (const input of element.querySelectorAll(`input[aria-describedby*="${errorId}"]`)) {
        const others = input.getAttribute("aria-describedby").replace(errorId, "").trim();
        if (others) input.setAttribute("aria-describedby", others);
        else input.removeAttribute("aria-describedby");
      }
      assertLikeFixture(element, component, name);
    });
  }

  for (const [name] of BUTTONS) {
    it(`writes the package's button, ${name}`, () => assertLikeFixture(page.find(`#${name} > *`), "button", name));
  }

  it("writes the package's error summary, skip link, header and language navigation", () => {
    const summary = without(page.find(".govuk-error-summary"), "li + li + li");
    assertLikeFixture(summary, "error-summary", "default");
    assertLikeFixture(page.find(".govuk-skip-link"), "skip-link", "default");
    assertLikeFixture(page.find(".govuk-generic-header"), "generic-header", "default");
    assert.equal(
      outlineOf(page.find(".govuk-language-navigation")).replace('"en-GB"', '"en"').replaceAll('"de"', '"cy"'),
      outlineOf(fixtureOf("language-navigation", "default")),
    );
  });

  it("writes the package's components on a wizard's pages", async () => {
    // Markdown puts its text in a paragraph, and the review in a bdi, where the fixtures have bare text.
    const unwrapped = (element) => {
      for (const wrapper of element.querySelectorAll("p.govuk-body, bdi")) wrapper.replaceWith(wrapper.text);
      return element;
    };
    const start = await client.get("/grant");
    assertLikeFixture(start.find(".govuk-button--start"), "button", "start link");
    assertLikeFixture(start.find(".govuk-phase-banner"), "phase-banner", "default");
    assertLikeFixture(start.find(".govuk-footer"), "footer", "with meta", (fixture) =>
      without(fixture, "svg, .govuk-footer__licence-description, .govuk-footer__meta-item + div"),
    );

    const first = await start.follow("Start now");
    assertLikeFixture(first.find(".govuk-task-list__item"), "task-list", "default", (list) => list.children[1]);
    const step = await first.follow("You");
    assert.deepEqual(
      step.findAll("h1").map((heading) => heading.text),
      ["Your name?"],
    );
    for (const component of ["details", "inset-text", "warning-text"])
      assertLikeFixture(unwrapped(step.find(`.govuk-${component}`)), component, "default");

    const second = await step.submit("next", { name: "Ada" });
    assertLikeFixture(second.find(".govuk-task-list__item"), "task-list", "default", (list) => list.children[0]);
    const last = await (await second.follow("Site")).submit("next", { town: "Leeds" });
    const review = await last.submit("next");
    assertLikeFixture(
      unwrapped(review.find(".govuk-summary-list__row")),
      "summary-list",
      "with actions",
      (list) => list.children[1],
    );
    assertLikeFixture((await review.submit("finish")).find(".govuk-panel"), "panel", "default");
  });

  it("lists a loop's items, shows a calculation and offers both on the review", async () => {
    const priced = await (await client.get("/sites")).submit("next", { site: "Park" });
    const list = await priced.submit("next", { cost: 7 });
    assert.equal(list.find(".govuk-summary-list__key").text, "Park");
    const offer = await list.submit("next");
    assert.equal(offer.find(".govuk-summary-list__value").text, "7");
    const review = await offer.submit("next");
    const links = review.findAll(".govuk-summary-list__actions a").map((link) => link.getAttribute("href"));
    assert.deepEqual(
      links.map((link) => /(\w+)\?/.exec(link)[1]),
      ["about", "price"],
    );
    assert.ok((await review.follow("Remove Park")).find(".govuk-button--warning[name=remove]"));
  });

  it("gives its classes to bare elements only", () => {
    assert.equal(
      page.find("#prose").innerHTML,
      `<p class="govuk-body">Plain <a class="govuk-link" href="/page" title="a > b">link</a></p><p class="own">Own</p><script type="text/plain"><p></script>`,
    );
  });

  it("serves the package's stylesheet and script, and no other file of it", async () => {
    const href = page.find("link[href*=govuk-frontend]").getAttribute("href");
    const stylesheet = await client.get(href);
    assert.match(stylesheet.html, /\.govuk-button\{/);
    assert.match(stylesheet.headers["cache-control"], /immutable/);
    assert.equal((await client.get(href, { headers: { "if-none-match": stylesheet.headers.etag } })).status, 304);
    assert.match((await client.get("/_awning/govuk/govuk-frontend.min.js")).html, /initAll/);
    for (const name of ["template.njk", "assets/..%2f..%2f..%2fpackage.json"])
      assert.equal((await client.get(`/_awning/govuk/${name}`)).status, 404);
  });

  it("has no crown and no GOV.UK font", async () => {
    assert.doesNotMatch(page.html, /<svg|crown|font\.css|govuk\/assets/i);
    assert.doesNotMatch((await client.get("/_awning/govuk/govuk-frontend.min.css")).html, /@font-face|woff/);
  });

  it("has both where a service turns them on", async () => {
    const params = { siteName: "Service", govuk: { crown: true, font: true } };
    const own = await appWith(FILES, { config: { ...config, params } });
    const crowned = await own.get("/page");
    assertLikeFixture(crowned.find(".govuk-header"), "header", "default");
    assertLikeFixture(crowned.find(".govuk-service-navigation"), "service-navigation", "with service link");
    assert.ok(crowned.find("svg.govuk-footer__crown"));
    const { html } = await own.get(crowned.find("link[href*=font.css]").getAttribute("href"));
    const font = await own.get(`/_awning/govuk/${/url\((.*?)\)/.exec(html)[1]}`);
    assert.deepEqual([font.status, font.headers["content-type"]], [200, "font/woff2"]);
  });

  it("dresses the error page", async () => {
    assert.ok((await client.get("/nowhere")).find("h1.govuk-heading-l"));
  });

  it("says what to install when the package is absent", async () => {
    // A copy outside this checkout cannot see its node_modules.
    const root = folderWith({
      "awning.config.json": { extensions: ["govuk"] },
      "govuk/package.json": { type: "module" },
    });
    cpSync(fileURLToPath(new URL("../../dist/extensions/packs/govuk", import.meta.url)), join(root, "govuk"), {
      recursive: true,
    });
    const { code, stdout, stderr } = await runCommand(["check"], { cwd: root });
    assert.equal(code, 1);
    assert.match(stdout + stderr, /needs the package govuk-frontend[^]*npm install govuk-frontend@6/);
  });
});
