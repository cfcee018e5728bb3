import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const page = 'import { action } from "awning"; export default action({ url: "/", view: "page", events: {} });';

describe("an application's views", () => {
  it("use its own standard layout in place of the built-in one", async () => {
    const client = await appWith({
      "actions/page.ts": page,
      "layouts/standard.liquid": 'own {% layout-component "contents" %}{% endlayout-component %}',
      "views/page.liquid":
        '{% layout-render "standard" %}{% layout-component "contents" %}page{% endlayout-component %}{% endlayout-render %}',
    });
    assert.equal((await client.get("/")).html, "own page");
  });

  it("use a tag written for liquidjs", async () => {
    const client = await appWith({
      "actions/page.ts": page,
      "extensions/rule.ts":
        'import { tag } from "awning"; export default tag({ name: "rule", liquid: { render: () => "<hr>" } });',
      "views/page.liquid": "{% rule %}",
    });
    assert.equal((await client.get("/")).html, "<hr>");
  });

  it("may be written for another engine", async () => {
    const client = await appWith({
      "actions/page.ts": page,
      "extensions/shout.ts": `import { viewEngine } from "awning";
        export default viewEngine({ name: "shout", extension: ".shout", compile: (source) => () => source.toUpperCase() });`,
      "views/page.shout": "quiet",
    });
    assert.equal((await client.get("/")).html, "QUIET");
  });
});
