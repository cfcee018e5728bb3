import assert from "node:assert/strict";
import { pageWith } from "./page-with.js";

describe("Stripes' beanclass attribute", () => {
  const examples = {
    '{% form beanclass: "x" %}{% endform %}': '{% form "signup" %}',
    '{% link beanclass: "x" %}Go{% endlink %}': '{% link "signup" %}',
    "{% if false %}{% url beanclass: name %}{% endif %}": '{% url "signup" %}',
    '{% use-action beanclass: "x" %}': '{% use-action "signup" %}',
    '{% form %}{% submit "save", beanclass: "x" %}{% endform %}': 'action: "signup"',
    '{% errors beanclass: "x" %}': 'action: "signup"',
  };
  for (const [source, example] of Object.entries(examples)) {
    it(`stops the start-up at ${source}`, () =>
      assert.rejects(pageWith(`\n${source}`), {
        code: "AWN_BAD_TEMPLATE",
        file: "views/page.liquid",
        line: 2,
        fix: `Give the action's name instead, as in ${example} for actions/signup.ts.`,
      }));
  }
});
