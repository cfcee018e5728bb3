import { appWith } from "../../support/app.js";

export const URL = "/Page.action";

/** The source of an action that shows `view`. `save` renders it again, and so does `other`. */
export function actionSource({ view = "page", fields = "{}", more = "", before = "" }) {
  return `
    import { action, field, forward, redirect, simpleError } from "awning";
    ${before}
    export default action({
      view: "${view}",
      fields: ${fields},
      events: { save: () => forward("${view}"), other: () => forward("${view}") },
      ${more}
    });`;
}

/** An application of one action and its view. `fields` and `more` are source code. */
export async function pageWith(template, { files, config, ...action } = {}) {
  const sources = { "actions/page.js": actionSource(action), "views/page.liquid": template, ...files };
  const client = await appWith(sources, { config });
  return Object.assign(await client.get(URL), { client });
}

/** The same, with `body` in a form that has a `save` button. */
export function formWith(body, options) {
  return pageWith(`{% form %}${body}{% submit "save" %}{% endform %}`, options);
}

/** The mistake that rendering the page ran into. */
export function mistakeOf(page) {
  return page.client.logged.find(({ level }) => level === "error")?.err.message ?? "";
}

export const attributesOf = (page, selector, name) => page.findAll(selector).map((each) => each.getAttribute(name));
export const textsOf = (page, selector) => page.findAll(selector).map((each) => each.text.trim());
