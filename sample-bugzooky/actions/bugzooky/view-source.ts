import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { action, field, forward, httpError } from "awning";
import { isDemo } from "../../tracker/settings.js";
import { SOURCES } from "../../tracker/sources.js";

export default action({
  url: "/bugzooky/view/{resource}",
  meta: { access: "public" },
  fields: { resource: field.string({ required: true }) },
  events: {
    view: {
      method: "GET",
      async handle({ form, config }) {
        const paths = isDemo(config) ? SOURCES.get(form.resource) : undefined;
        if (!paths) return httpError(404);
        const reading = paths.map(async (path) => ({ path, text: await readFile(join(config.root, path), "utf8") }));
        return forward("source", { files: await Promise.all(reading) });
      },
    },
  },
});
