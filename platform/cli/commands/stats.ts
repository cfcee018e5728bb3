import { type Stats, statsOf } from "../../wizards/index.js";
import type { Command } from "../command.js";
import { table } from "../output.js";
import { inspectProject } from "../project.js";
import { findWizard, formatOf, refuseWizard, withStore } from "../wizard-data.js";

const stats: Command = {
  usage: "stats <wizard> [folder] [--format text|json]",
  positionals: [1, 2],
  options: { format: { type: "string", help: "text (the default) or json." } },
  async run([name = "", root = "."], options) {
    const format = formatOf(options.format, ["text", "json"]);
    const project = await inspectProject({ root });
    const wizard = findWizard(project, name) ?? refuseWizard(project, name);
    const found = await withStore(project, (store) => statsOf(wizard, store));
    console.log(format === "json" ? JSON.stringify(found, null, 2) : asText(found));
  },
};

export default stats;

function asText({ runs, steps }: Stats): string {
  const totals = Object.entries(runs).map(([state, count]) => `${count} ${state}`);
  const rows = steps.map(({ step, arrived, completed, left, waiting }) =>
    [step, arrived, completed, left, waiting].map(String),
  );
  const errors = steps.flatMap(({ step, errors }) =>
    errors.map(({ field, key, count }) => [step, field ?? "-", key, String(count)]),
  );
  const parts = [`Runs: ${totals.join(", ")}.`, table([["Step", "Arrived", "Completed", "Left", "Waiting"], ...rows])];
  if (errors.length) parts.push(table([["Step", "Field", "Error", "Times"], ...errors]));
  return parts.join("\n\n");
}
