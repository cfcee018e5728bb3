import assert from "node:assert/strict";
import { html } from "#platform/support/html.js";
import { loadViews } from "#platform/views/load.js";
import { folderWith } from "../support/folder.js";

/** Tags that show what the engine hands to an extension. */
export const TAGS = [
  { name: "show", render: ({ value, attributes }) => html`[${value}${Object.entries(attributes).map(pair)}]` },
  { name: "box", body: "optional", render: ({ attributes, body }) => html`<box>${body?.(attributes)}</box>` },
  { name: "twice", body: true, render: ({ body }) => html`${body()}${body()}` },
  { name: "set", render: ({ value, attributes, assign }) => assign(String(value), attributes.to) },
  { name: "use-action", render: () => undefined },
];

const pair = ([name, value]) => [" ", name, "=", value];

export function viewsOf(files, setup = {}) {
  const root = folderWith(files);
  return loadViews({ root, folders: [root], tags: TAGS, filters: [], engines: [], ...setup });
}

function outcomeOf(view, data, globals, page) {
  try {
    return { output: view.render(data, globals, page) };
  } catch (error) {
    return { error };
  }
}

/** Renders views/page.liquid compiled and interpreted, and insists that the two agree. */
export function render(source, data = {}, { files, globals = {}, page = {}, ...setup } = {}) {
  const [compiled, interpreted] = [true, false].map((compile) => {
    const views = viewsOf({ "views/page.liquid": source, ...files }, { ...setup, compile });
    return outcomeOf(views.find("page"), data, globals, page);
  });
  assert.equal(compiled.error?.message, interpreted.error?.message);
  assert.equal(compiled.output, interpreted.output);
  if (compiled.error) throw compiled.error;
  return compiled.output;
}

export const using = (layout, body = "") => `{% layout-render ${layout} %}${body}{% endlayout-render %}`;
export const component = (name, body = "") => `{% layout-component "${name}" %}${body}{% endlayout-component %}`;
