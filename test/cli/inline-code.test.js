import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { findProblems } from "#platform/app/check/problems.js";
import { appWith } from "../support/app.js";
import { folderWith } from "../support/folder.js";

const FILES = {
  "actions/a.js": `import { action, redirect } from "awning";
    export default action({ url: "/", view: "a", events: { save: () => redirect("a") } });`,
  "views/a.liquid": `{% form %}{% submit "save", onclick: "return confirm('Sure?')" %}{% endform %}
    <a title="{{ "a > b" }}" {% if a > 1 %}ONCLICK=go(){% endif %} href="javascript:go()">onclick="text"</a>
    <script>go("<p style='x'>")</script>
    <style>p { color: red }</style>{% render "part" %}
    <script nonce="{{ nonce }}">go()</script><script type="application/json">{}</script><script src="/a.js"></script>
    <!-- <p style="x"> -->{% comment %}<p style="x">{% endcomment %}<my-lamp online data-style="x"></my-lamp>`,
  "views/part.liquid": '<p\nstyle="color: red">',
  "views/letter.liquid": '<p style="color: red">No page shows this.</p>',
};

async function blockedUnder(policy) {
  const config = policy === undefined ? {} : { headers: { "Content-Security-Policy": policy } };
  const { problems } = await findProblems(folderWith({ ...FILES, "awning.config.json": config }));
  return problems.map(({ file, line, what }) => `${file.slice(6, -7)}:${line} ${what.replace(/.* blocks this /, "")}`);
}

describe("the content security policy", () => {
  const HANDLERS = ["a:1 onclick attribute.", "a:2 onclick attribute.", "a:2 javascript: address."];
  const STYLES = ["a:4 inline <style>.", "part:2 style attribute."];

  it("is printed in the manual as it is sent", async () => {
    const manual = readFileSync(new URL("../../docs/layouts.md", import.meta.url), "utf8");
    const { headers } = await (await appWith({ ...FILES, "views/a.liquid": "" })).get("/");
    assert.equal(
      /^Content-Security-Policy: (.*)$/m.exec(manual)[1],
      new Headers(headers).get("content-security-policy"),
    );
  });

  it("has what it blocks reported by awning check", async () => {
    assert.deepEqual(await blockedUnder(), [...HANDLERS, "a:3 inline <script>.", ...STYLES]);
  });

  it("is the application's own, where it has one", async () => {
    const hash = createHash("sha256").update(`go("<p style='x'>")`).digest("base64");
    assert.deepEqual(await blockedUnder(false), []);
    assert.deepEqual(await blockedUnder("default-src 'self'; script-src 'unsafe-inline'"), STYLES);
    assert.deepEqual(await blockedUnder(`script-src 'unsafe-inline' 'sha256-${hash}'`), HANDLERS);
  });
});
