import { testClient } from "awning/testing";
import { folderWith } from "./folder.js";

// An application on PostgreSQL refuses to start without one.
process.env.AWNING_SECRET ??= "a secret that only these tests use, and nobody else";

const open = [];
afterEach(() => Promise.all(open.splice(0).map((client) => client.close())));

/** A log that keeps its entries in `entries`, as `{ level, message, ...details }`. */
export function recordingLog() {
  const entries = [];
  const write = (level) => (details, message) =>
    entries.push(typeof details === "string" ? { level, message: details } : { level, message, ...details });
  return { entries, debug: write("debug"), info: write("info"), warn: write("warn"), error: write("error") };
}

/**
 * A test client for a new application made of `files` (path → content), closed after the test.
 * `client.logged` holds what it logged, and `client.root` is its folder.
 */
export async function appWith(files, options = {}) {
  const log = recordingLog();
  const root = options.root ?? folderWith(files);
  const client = await testClient({ root, log, ...options });
  open.push(client);
  return Object.assign(client, { logged: log.entries, root });
}
