import { pipeline } from "node:stream/promises";
import { AwningError } from "../../support/errors.js";
import { asCsv, asJson, exportedOf } from "../../wizards/index.js";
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
    const selection = { wizard: wizard?.name ?? name, since };
    await withStore(project, async (store) => {
      // The submissions of a wizard outlive its file.
      if (!wizard && (await isEmpty(exportedOf(store, { wizard: name, since: 0 })))) refuseWizard(project, name);
      const all = exportedOf(store, { ...selection, folder: options.files as string | undefined });
      await print(format === "json" ? asJson(all) : asCsv(wizard, exportedOf(store, selection), all));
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

async function isEmpty(items: AsyncGenerator<unknown>): Promise<boolean> {
  const { done = false } = await items.next();
  await items.return(undefined);
  return done;
}

async function print(chunks: AsyncIterable<string>): Promise<void> {
  try {
    await pipeline(chunks, process.stdout, { end: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}
