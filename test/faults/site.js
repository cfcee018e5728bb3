import assert from "node:assert/strict";
import { Agent } from "node:http";
import { fileURLToPath } from "node:url";
import { openStore } from "#platform/store/open.js";
import { MAIN, spawnProgram } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const APP = fileURLToPath(new URL("fixtures/app", import.meta.url));
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** Part of every answer and secret in these tests, so that one search finds any of them in a log. */
export const PRIVATE = "confidential";
export const SECRET = `the-${PRIVATE}-secret-that-every-node-shares`;

/** Real `awning start` processes on one database, as a load balancer without stickiness sees them. */
class Site {
  /** Those that get requests. */
  nodes = [];
  /** Run ids and cookies that browsers were given. */
  tokens = new Set();
  agent = new Agent({ keepAlive: true });
  data = folderWith();
  #started = [];
  #store;

  constructor(database, env) {
    this.database = database;
    this.env = { DATABASE_URL: database, AWNING_DATA: this.data, AWNING_SECRET: SECRET, ...env };
  }

  /** `before` is a shell command that sets the process's limits. */
  async start({ env, before = ":", args = [] } = {}) {
    const command = [process.execPath, "--max-old-space-size=192", MAIN, "start", APP, "--port", "0", ...args];
    const node = spawnProgram("sh", ["-c", `${before}; exec "$@"`, "sh", ...command], { env: { ...this.env, ...env } });
    this.#started.push(node);
    this.nodes.push(await node.ready());
    node.child.once("exit", () => this.withdraw(node));
    return node;
  }

  withdraw(node) {
    this.nodes = this.nodes.filter((other) => other !== node);
  }

  kill(node) {
    this.withdraw(node);
    return node.stop("SIGKILL");
  }

  get log() {
    return this.#started.map(({ stdout, stderr }) => stdout + stderr).join("");
  }

  /** The tests' own connection to the database. */
  store() {
    return (this.#store ??= openStore({ database: this.database, durability: "normal", log: SILENT }));
  }

  async rows(table) {
    return (await this.store()).db.selectFrom(table).selectAll().execute();
  }

  async close() {
    this.agent.destroy();
    await Promise.all(this.#started.map((node) => node.stop("SIGKILL")));
    await (await this.#store)?.close();
  }
}

/** Runs `test` against a site of `nodes` processes, then checks all that they logged. */
export async function withSite({ database, nodes = 2, env }, test) {
  const site = new Site(await database, env);
  try {
    await Promise.all(Array.from({ length: nodes }, () => site.start()));
    await test(site);
  } catch (error) {
    const complaints = site.log.split("\n").filter((line) => !/^(\{"level":[123]0|Listening|$)/.test(line));
    error.message += `\nThe nodes' last complaints:\n${complaints.slice(-4).join("\n")}`;
    throw error;
  } finally {
    await site.close();
  }
  assertDiscreet(site);
}

function assertDiscreet({ log, tokens }) {
  assert.match(log, /"requestId":/);
  for (const text of [PRIVATE, ...tokens]) {
    const at = log.indexOf(text);
    if (at >= 0) assert.fail(`The log holds ${text}: ${log.slice(Math.max(at - 300, 0), at + 300)}`);
  }
}
