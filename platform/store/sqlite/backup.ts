import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { AwningError, reasonOf } from "../../support/errors.js";
import { WAIT } from "../engine.js";

/** The copy gets its name only when it is whole and on the disk. */
export async function backUp(source: string, target: string): Promise<void> {
  if (existsSync(target)) {
    throw new AwningError("AWN_USAGE", `${target} already exists.`, { fix: "Give the backup a new name." });
  }
  const partial = `${target}.${randomUUID()}.partial`;
  try {
    await mkdir(dirname(target), { recursive: true, mode: 0o700 });
    await writeFile(partial, "", { flag: "wx", mode: 0o600 });
    await copy(source, partial);
    const file = await open(partial, "r+");
    await file.sync().finally(() => file.close());
    await rename(partial, target);
  } catch (cause) {
    if (existsSync(partial)) await rm(partial);
    throw new AwningError("AWN_DATABASE_UNAVAILABLE", `The backup ${target} cannot be written: ${reasonOf(cause)}`, {
      fix: "Check that its folder can be written and has room.",
      cause,
    });
  }
}

/** VACUUM INTO reads one snapshot and blocks no writer. It does block this process, which is the command's own. */
async function copy(source: string, target: string): Promise<void> {
  // Commands that run on PostgreSQL import this file too, and need no SQLite driver.
  const { openDatabase } = await import("./connection.js");
  const database = openDatabase(source, WAIT);
  try {
    database.prepare("vacuum into ?").run(target);
  } finally {
    database.close();
  }
}
