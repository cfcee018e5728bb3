import { createApp } from "../../app/index.js";
import { createLog } from "../../app/create-log.js";
import { AwningError } from "../../support/errors.js";
import type { Command } from "../command.js";
import { inspectProject, withQuietStdout } from "../project.js";
import { findWizard, hasDatabase } from "../wizard-data.js";

const erase: Command = {
  usage: "erase <wizard> <id> [folder]",
  positionals: [2, 3],
  options: {},
  async run([name = "", given = "", root = "."]) {
    const project = await inspectProject({ root });
    const wizard = findWizard(project, name)?.name ?? name;
    const id = given.trim().toUpperCase();
    const refuse = (fix: string): never => {
      throw new AwningError("AWN_USAGE", `The wizard "${wizard}" has no submission "${given}".`, { fix });
    };
    if (!hasDatabase(project)) refuse(`There is no database at ${project.config.database}.`);

    // The services are created, because packs erase their own rows through them.
    const log = createLog({ ...project.config, logLevel: "silent" });
    const app = await withQuietStdout(() => createApp({ root, log, isServing: false }));
    try {
      const { submissions } = app.builtIns;
      const found = (await submissions.get(given)) ?? (await submissions.get(id));
      if (found && found.wizard !== wizard) refuse(`That one belongs to "${found.wizard}".`);
      if (!(await submissions.erase(found?.id ?? id))) refuse(`Run awning submissions ${wizard} to list them.`);
      console.log(`Erased ${found?.id ?? id}.`);
    } finally {
      await app.close();
    }
  },
};

export default erase;
