// CPU time to render one page, a layout with a table of 50 rows: node test/bench/templates.js
import assert from "node:assert/strict";
import { Eta } from "eta";
import { loadViews } from "#platform/views/load.js";
import { folderWith } from "../support/folder.js";

const ROUNDS = 9;
const ROUND_MS = 150;

const bugs = Array.from({ length: 50 }, (_, id) => ({
  id,
  title: id % 5 === 0 ? `Saving <draft> ${id} & closing fails` : `The list forgets its order on page ${id}`,
  status: ["open", "fixed", "closed"][id % 3],
  priority: id % 4,
  owner: { name: `Owner ${id % 7}` },
}));
const data = { bugs, user: { name: "Demo" } };

const frame = (title, user, body) =>
  `<!doctype html><title>${title}</title><header>${user}</header><main><h1>${title}</h1>${body}</main>`;
const row = (write, urgent, status) =>
  `<tr class="${urgent}"><td><a href="/bugs/${write("bug.id")}">${write("bug.id")}</a></td>` +
  `<td>${write("bug.title")}</td><td>${status}</td><td>${write("bug.owner.name")}</td></tr>`;

const liquidRow = row(
  (path) => `{{ ${path} }}`,
  "{% if bug.priority > 2 %}urgent{% endif %}",
  "{{ bug.status | upcase }}",
);
const root = folderWith({
  "layouts/standard.liquid": frame(
    "{{ title }}",
    "{{ user.name }}",
    '{% layout-component "contents" %}{% endlayout-component %}',
  ),
  "views/list.liquid":
    '{% layout-render "standard", title: "Bugs" %}{% layout-component "contents" %}' +
    `<table>{% for bug in bugs %}${liquidRow}{% endfor %}</table>{% endlayout-component %}{% endlayout-render %}`,
});

function awning(compile) {
  const view = loadViews({ root, folders: [root], tags: [], filters: [], engines: [], compile }).find("list");
  return () => view.render(data, {}, {});
}

function eta() {
  const engine = new Eta({ cache: true });
  const etaRow = row(
    (path) => `<%= ${path} %>`,
    "<% if (bug.priority > 2) { %>urgent<% } %>",
    "<%= bug.status.toUpperCase() %>",
  );
  engine.loadTemplate("@standard", frame("<%= it.title %>", "<%= it.user.name %>", "<%~ it.body %>"));
  engine.loadTemplate(
    "@list",
    `<% layout("@standard", { title: "Bugs" }) %><table><% for (const bug of it.bugs) { %>${etaRow}<% } %></table>`,
  );
  return () => engine.render("@list", data);
}

function microsecondsOf(render) {
  const [start, end] = [process.cpuUsage(), performance.now() + ROUND_MS];
  let pages = 0;
  // Measuring the bytes makes V8 join the pieces of the string, as sending it would.
  for (; performance.now() < end; pages++) Buffer.byteLength(render());
  const { user, system } = process.cpuUsage(start);
  return (user + system) / pages;
}

const contenders = Object.entries({ Eta: eta(), compiled: awning(true), interpreted: awning(false) });
for (const [name, render] of contenders) assert.equal(render(), contenders[0][1](), `${name} writes another page`);

const rounds = Array.from({ length: ROUNDS }, () => contenders.map(([, render]) => microsecondsOf(render)));
contenders.forEach(([name], index) => {
  const median = rounds.map((round) => round[index]).sort((a, b) => a - b)[(ROUNDS - 1) / 2];
  console.log(`${name.padEnd(12)} ${median.toFixed(1)} µs`);
});
