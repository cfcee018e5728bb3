import { pipeline } from "node:stream/promises";
import { AwningError } from "../../support/errors.js";
import { hasSubmissions, type Store, submissionsOf } from "../../store/index.js";
import { exportCsv, exportJson } from "../../wizards/index.js";
import type { Command } from "../command.js";
import { inspectProject } from "../project.js";
import { findWizard, formatOf, refuseWizard, withStore } from "../wizard-data.js";

const submissions: Command = {
  usage: "submissions <wizard> [folder] [--format json|csv] [--files <folder>] [--since <time>]",
  positionals: [1, 2],
  options: {
    format: { type: "string", help: "json (the default) or csv." },
    files: { type: "string", help: "A folder to write the uploaded files into." },
    since: { type: "string", help: "Only those finished from then on, such as 2026-03-01 or 2026-03-01T12:00Z." },
  },
  async run([name = "", root = "."], options) {
    const format = formatOf(options.format, ["json", "csv"]);
    const since = options.since === undefined ? 0 : timeOf(String(options.since));
    const project = await inspectProject({ root });
    const wizard = findWizard(project, name);
    const read = (store: Store) => submissionsOf(store, wizard?.name ?? name, since);
    const selection = { wizard, read, folder: options.files as string | undefined };
    await withStore(project, async (store) => {
      // The submissions of a wizard outlive its file.
      if (!wizard && !(store && (await hasSubmissions(store, name)))) refuseWizard(project, name);
      await print(format === "json" ? exportJson(store, selection) : exportCsv(store, selection));
    });
  },
};

export default submissions;

function timeOf(text: string): number {
  const day = /^(\d{4}-\d\d-\d\d)(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.exec(text)?.[1];
  const time = Date.parse(text);
  // Date.parse would take 30 February for a day in March.
  if (day && time >= 0 && new Date(day).toJSON().startsWith(day)) return time;
  throw new AwningError("AWN_USAGE", `--since is "${text}".`, {
    fix: "Write it like 2026-03-01 or 2026-03-01T12:00Z.",
  });
}

async function print(chunks: AsyncIterable<string>): Promise<void> {
  try {
    await pipeline(chunks, process.stdout, { end: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}
