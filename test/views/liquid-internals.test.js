// Each test pins something that liquidjs does not promise. When one fails after an upgrade, mend the adapter.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { Context, Liquid, toValueSync } from "liquidjs";
import * as adapter from "#platform/views/liquid/internals.js";

const liquid = new Liquid();
const nodeOf = (source) => liquid.parse(source)[0];

class Recording extends adapter.OpenContext {
  lookup(name) {
    return `<${name}>`;
  }

  readProperty(object, key) {
    return `${object}/${key}`;
  }
}

/** What `inspect` finds at `{% probe %}` while plain liquidjs renders `source`. */
function probe(source, inspect, templates = {}) {
  const engine = new Liquid({ templates });
  const found = [];
  engine.registerTag("probe", { render: (context) => void found.push(inspect(context)) });
  engine.parseAndRenderSync(source);
  return found;
}

describe("liquidjs's private members", () => {
  it("hold the arguments of echo, assign and cycle", () => {
    assert.equal(adapter.echoedBy(nodeOf("{% echo a %}")).initial.postfix[0].getText(), "a");
    const { name, value } = adapter.assignmentOf(nodeOf("{% assign b = c | plus: 1 %}"));
    assert.deepEqual([name, adapter.filterTokensOf(value).map((token) => token.name)], ["b", ["plus"]]);
    const { group, candidates } = adapter.cycleOf(nodeOf("{% cycle g: 1, 2 %}"));
    assert.deepEqual(
      [group, ...candidates].map((token) => token.getText().trim()),
      ["g", "1", "2"],
    );
  });

  it("hold the arguments of render and include", () => {
    const shown = (source) => {
      const call = adapter.partialCallOf(nodeOf(source));
      const variable = (given) => given && [given.value.getText(), given.alias];
      return [call.file, Object.keys(call.hash.hash), variable(call.with), variable(call.for)];
    };
    assert.deepEqual(shown('{% render "p" with a as b, k: 1 %}'), ["p", ["k"], ["a", "b"], undefined]);
    assert.deepEqual(shown('{% render "p" for c as d %}'), ["p", [], undefined, ["c", "d"]]);
    assert.deepEqual(shown('{% include "p" with a, k: 1 %}'), ["p", ["k"], ["a", undefined], undefined]);
  });

  it("let a number be replaced", () => {
    const output = nodeOf("{{ 1 }}");
    adapter.setNumber(output.value.initial.postfix[0], 2n);
    assert.equal(toValueSync(output.value.value(new Context())), 2n);
  });

  it("ask the context for every variable, and keep its scopes in a stack", () => {
    const context = new Recording();
    assert.equal(liquid.parseAndRenderSync("{{ a }} {{ b.c[0] }}", context), "<a> <b>/c/0");
    const [bottom, top] = [{}, {}];
    context.stack = [bottom];
    context.push(top);
    assert.equal(context.bottom(), bottom);
    assert.equal(context.stack[1], top);
  });

  it("keep loops and cycles in the registers that compiled code shares", () => {
    const loops = (context) => adapter.runningLoops(context).map((loop) => loop.name);
    const nested = "{% for a in (1..1) %}{% for b in (2..2) %}{% probe %}{% endfor %}{% endfor %}";
    assert.deepEqual(probe(nested, loops), [["a-(1..1)", "b-(2..2)"]]);
    const next = (context) => context.getRegister(adapter.continueRegister("a-(1..5)"));
    assert.deepEqual(probe("{% for a in (1..5) limit: 2 %}{% endfor %}{% probe %}", next), [2]);
    const [positions] = probe('{% cycle 1, 2 %}{% cycle "g": 1, 2 %}{% probe %}', adapter.cyclePositions);
    const keys = [adapter.cycleOf(nodeOf("{% cycle 1, 2 %}")).key, `${adapter.CYCLE_GROUP}g`];
    assert.deepEqual(Object.keys(positions), keys);
  });

  it("keep blocks in registers, and give an override its block", () => {
    const block = liquid.parse("{% block a %}own{% endblock %}");
    const inside = (context) => adapter.withoutBlocks(context, () => liquid.renderSync(block, context));
    const page = '{% layout "site" %}{% probe %}{% block a %}page{% endblock %}';
    assert.deepEqual(probe(page, inside, { site: "{% probe %}" }), ["own", "own"]);
    const isBlock = (context) => adapter.isBlock(context.getSync(["block"]));
    const overriding = '{% layout "site" %}{% block a %}{% probe %}{% endblock %}';
    assert.deepEqual(probe(overriding, isBlock, { site: "{% block a %}{% endblock %}{% probe %}" }), [true, false]);
  });

  it("render every body, partial and layout through the hooks", () => {
    const engine = new Liquid();
    adapter.installHooks(engine, {
      *renderNodes(nodes, context, output) {
        output?.write("[");
        for (const node of nodes) {
          const text = yield node.render(context, output);
          if (text) output.write(text);
        }
        output?.write("]");
        return "";
      },
      partial: (name) => () => `partial ${name}`,
      layout: (name) => () => `layout ${name}`,
    });
    const outputOf = (source) => {
      const output = { buffer: "", write: (text) => (output.buffer += text) };
      toValueSync(engine.parse(source)[0].render(new Context({}, engine.options, { sync: true }), output));
      return output.buffer;
    };
    assert.equal(outputOf('{% if true %}{% render "a" %}{% include "b" %}{% endif %}'), "[[partial a][partial b]]");
    assert.match(outputOf('{% layout "c" %}'), /layout c/);
  });

  it("are reached from no file but the adapter", () => {
    const platform = new URL("../../platform/", import.meta.url);
    // TypeScript lets a private member be read in brackets, and liquidjs marks others with an underscore.
    const reaches = /\b[a-z]\w*\["\w+"\]|\b_(?:get|parse)\w*\b|\.renderer\b|etRegister(?:<.*>)?\("/;
    const files = readdirSync(platform, { recursive: true }).filter((name) => {
      const source = name.endsWith(".ts") ? readFileSync(new URL(name, platform), "utf8") : "";
      return source.includes('from "liquidjs"') && reaches.test(source);
    });
    assert.deepEqual(
      files.map((name) => name.replaceAll("\\", "/")),
      ["views/liquid/internals.ts"],
    );
  });
});
