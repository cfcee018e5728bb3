import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadConfig } from "../../app/index.js";
import { AwningError } from "../../support/errors.js";
import { backUp } from "../../store/index.js";
import type { Command } from "../command.js";

const backup: Command = {
  usage: "backup [folder] <file>",
  positionals: [0, 2],
  options: { to: { type: "string", help: "The file to write, in place of <file>. It must not exist." } },
  async run(positionals, { to }) {
    const { root, target } = pathsOf(positionals, to === undefined ? undefined : String(to));
    const { database, dataFolder } = await loadConfig({ root });
    assertCopyable(database);
    await backUp(database, resolve(target));
    console.log(`Copied ${database} to ${resolve(target)}.`);
    const secret = join(dataFolder, "secret");
    const source = process.env.AWNING_SECRET || !existsSync(secret) ? "AWNING_SECRET" : secret;
    console.log(`Keep a copy of ${source} too: without that secret, sessions and open runs cannot be reached.`);
  },
};

export default backup;

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The folder and the file may come in either order, since only one of them can be a folder. */
function pathsOf(positionals: readonly string[], to: string | undefined): { root: string; target: string } {
  const [first, second, third] = to === undefined ? positionals : [...positionals, to];
  const fix = `Usage: awning ${backup.usage}`;
  if (third !== undefined) throw new AwningError("AWN_USAGE", "The file to write is named twice.", { fix });
  const isReversed = to === undefined && second !== undefined && isFolder(second) && !isFolder(first as string);
  const [root = ".", target] = second === undefined || isReversed ? [second, first] : [first, second];
  if (target === undefined) throw new AwningError("AWN_USAGE", "The file to write is not named.", { fix });
  if (isFolder(target)) throw new AwningError("AWN_USAGE", `${target} is a folder, not a file to write.`, { fix });
  return { root, target };
}

function assertCopyable(database: string): void {
  if (/^postgres(ql)?:/.test(database)) {
    const fix = 'Use pg_dump --format=custom --file=<file> "$DATABASE_URL".';
    throw new AwningError("AWN_USAGE", "This application is on PostgreSQL, and awning backup copies SQLite.", { fix });
  }
  if (!existsSync(database)) {
    const fix = "Start the application once, or set AWNING_DATA to its data folder.";
    throw new AwningError("AWN_DATABASE_UNAVAILABLE", `There is no database at ${database}.`, { fix });
  }
}
