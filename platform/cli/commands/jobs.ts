import { adoptOutbox, deleteJobs, type JobRow, listJobs, restartJob, type Store } from "../../store/index.js";
import { AwningError } from "../../support/errors.js";
import type { Command, CommandOptions } from "../command.js";
import { table } from "../output.js";
import { inspectProject } from "../project.js";
import { formatOf, withStore } from "../wizard-data.js";

const jobs: Command = {
  usage: "jobs [folder] [--retry <which>] [--drop <which>] [--format text|json]",
  positionals: [0, 1],
  options: {
    retry: { type: "string", help: "Run again now: a job's id, or every stuck job of a name, or all that are stuck." },
    drop: { type: "string", help: "Delete for good: an id, a name or all, as for --retry." },
    format: { type: "string", help: "text (the default) or json." },
  },
  async run([root = "."], options) {
    const format = formatOf(options.format, ["text", "json"]);
    if (options.retry && options.drop) throw new AwningError("AWN_USAGE", "Give --retry or --drop, not both.");
    await withStore(await inspectProject({ root }), async (store) => {
      if (store) await adoptOutbox(store, { all: true });
      const rows = store ? await listJobs(store) : [];
      if (options.retry || options.drop) return change(store, rows, options);
      const shown = rows.map(shownJob);
      console.log(format === "json" ? JSON.stringify(shown, null, 2) : asText(shown));
    });
  },
};

export default jobs;

function stateOf({ dueAt, claim, attempts }: JobRow): "given up" | "running" | "failing" | "waiting" {
  if (dueAt === null) return "given up";
  if (claim !== null && dueAt > Date.now()) return "running";
  return attempts ? "failing" : "waiting";
}

function shownJob(row: JobRow) {
  const { id, name, attempts, error, submission, createdAt, dueAt } = row;
  const state = stateOf(row);
  const next = dueAt === null || state === "running" ? null : new Date(dueAt).toISOString();
  return { id, name, state, attempts, since: new Date(createdAt).toISOString(), next, submission, error };
}

function asText(shown: readonly ReturnType<typeof shownJob>[]): string {
  if (!shown.length) return "No job is waiting or stuck.";
  const rows = shown.map(({ id, name, state, attempts, next, error }) =>
    // An error may quote what a person typed, which must not steer the terminal.
    [id, name, state, String(attempts), next?.replace(/\.\d+/, "") ?? "-", error?.replace(/\p{C}/gu, " ") ?? ""],
  );
  return table([["Id", "Job", "State", "Attempts", "Next", "Last error"], ...rows]);
}

async function change(
  store: Store | undefined,
  rows: readonly JobRow[],
  { retry, drop }: CommandOptions,
): Promise<void> {
  const which = String(retry ?? drop);
  const isStuck = (row: JobRow): boolean => ["given up", "failing"].includes(stateOf(row));
  const chosen = rows.filter((row) => row.id === which || (isStuck(row) && (which === "all" || row.name === which)));
  if (!chosen.length && which !== "all")
    throw new AwningError("AWN_USAGE", `No job has the id "${which}", and none of that name is stuck.`, {
      fix: "Run awning jobs to list them.",
    });
  let count = 0;
  for (const { id } of chosen)
    if (store) count += Number(await (retry ? restartJob(store, id) : deleteJobs(store, "id", id)));
  const jobs = count === 1 ? "1 job" : `${count} jobs`;
  console.log(retry ? `${jobs} will run as soon as a node is up.` : `Dropped ${jobs}.`);
}
