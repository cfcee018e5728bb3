import { appWith } from "../support/app.js";
import { describeOnEachDatabase } from "../support/database.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";
import { PERMIT } from "./support.js";

function filesOf(definition) {
  if (typeof definition === "string") return { "wizards/permit.yaml": definition };
  return definition.steps ? { "wizards/permit.json": definition } : { "wizards/permit.js": exporting(definition) };
}

/**
 * A suite on each database. `define` gets `start(definition, { files, config })`, which serves YAML, a plain object or
 * what `wizard` made at /permit. Its client's `restart(definition)` gives the same browser on a new process.
 */
export function describeWizard(title, define) {
  describeOnEachDatabase(title, (newDatabase) => {
    async function start(definition = PERMIT, { files, config, database, ...options } = {}) {
      const settings = { database: database ?? (await newDatabase()), durability: "normal", ...config };
      const root = folderWith({ ...filesOf(definition), ...files });
      const client = await appWith({}, { root, config: settings, ...options });
      client.database = settings.database;
      client.restart = async (changed = definition) => {
        await client.close();
        const next = await start(changed, { files, config, database: settings.database, ...options });
        for (const [name, value] of client.cookies) next.cookies.set(name, value);
        return next;
      };
      return client;
    }
    define(start);
  });
}
