import assert from "node:assert/strict";
import { folderWith } from "../../support/folder.js";
import { expectStatus } from "../harness/pages.js";
import { figure, rowsOf, target } from "../harness/report.js";
import { compare, cpuRatio } from "../harness/rounds.js";
import { awning } from "../harness/server.js";

const VIEW = `{% layout-render "standard", title: title %}{% layout-component "contents" %}
  {% form %}{% field "id" %}{% field "name" %}{% submit "save" %}{% endform %}
{% endlayout-component %}{% endlayout-render %}`;

const actionSource = (number) => `import { action, field, redirect } from "awning";
export default action({
  url: "/things/kind${number}/{id}",
  view: "thing",
  fields: { id: field.integer(), name: field.string({ required: true }) },
  model: ({ form }) => ({ title: "Thing " + form.id + " of kind ${number}" }),
  events: { save: () => redirect("/") },
});`;

function applicationOf(count) {
  const actions = Array.from({ length: count }, (_, number) => [`actions/kind${number}.js`, actionSource(number)]);
  return folderWith({ "views/thing.liquid": VIEW, ...Object.fromEntries(actions) });
}

/** Asks every action in turn, so that none stays in a cache by being the only one. */
function prepareTour(visitor, server) {
  server.turn = 0;
  return async () => {
    const number = server.turn++ % server.count;
    const { body } = expectStatus(await visitor.get(`/things/kind${number}/7`), 200);
    assert.ok(body.includes(`<h1>Thing 7 of kind ${number}</h1>`));
  };
}

export default async function actions(options) {
  const contenders = [1000, 10].map((count) => ({
    ...awning(`${figure(count)} actions`, ["start", applicationOf(count)]),
    count,
  }));
  const results = await compare(contenders, prepareTour, options);
  return {
    title: "Many actions",
    rows: rowsOf(results, "page"),
    targets: [target("1,000 actions: CPU against 10", cpuRatio(...results), 1.2)],
  };
}
