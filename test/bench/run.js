// Measures Awning beside its peers and prints Markdown. docs/performance.md gives the method.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus, totalmem, type } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { figure, MB, tableOf } from "./harness/report.js";
import { BENCH } from "./harness/server.js";

const SCENARIOS = ["list", "form", "wizard", "actions", "runs", "memory", "start-up"];
const FULL = { warmUp: 20_000, rounds: 21, seconds: 0.5, scale: 1 };
const SHORT = { warmUp: 12_000, rounds: 5, seconds: 0.4, scale: 0.1 };
const USAGE = `Usage: npm run bench -- [${SCENARIOS.join(" | ")}]... [--short] [--rounds N] [--connections N] [--profile FOLDER]`;

function countOf(flag, text) {
  const count = Number(text);
  if (!Number.isInteger(count) || count < 1) throw new Error(`${flag} takes a whole number above 0.`);
  return count;
}

function readCommandLine() {
  const options = {
    short: { type: "boolean" },
    rounds: { type: "string" },
    connections: { type: "string", default: "8" },
    profile: { type: "string" },
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !SCENARIOS.includes(name));
    if (unknown) throw new Error(`There is no scenario "${unknown}".`);
    const size = values.short ? SHORT : FULL;
    const rounds = countOf("--rounds", values.rounds ?? size.rounds);
    const connections = countOf("--connections", values.connections);
    const profile = values.profile && resolve(values.profile);
    return { names: positionals.length ? positionals : SCENARIOS, options: { ...size, rounds, connections, profile } };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

function installPeers() {
  const cwd = join(BENCH, "peers");
  if (existsSync(join(cwd, "node_modules/.package-lock.json"))) return;
  execSync("npm ci --no-audit --no-fund", { cwd, stdio: ["ignore", process.stderr, process.stderr] });
}

const { names, options } = readCommandLine();
installPeers();
console.log(
  `${cpus()[0].model}, ${cpus().length} cores, ${figure(totalmem() / MB / 1024)} GB, ${type()}, Node ${process.version}. ` +
    `${options.rounds} rounds of ${options.seconds} s after ${figure(options.warmUp)} requests of warm-up. Connections: ${options.connections}.`,
);
const targets = [];
for (const name of names) {
  const { default: measure } = await import(`./scenarios/${name}.js`);
  const result = await measure(options);
  console.log(`\n### ${result.title}\n\n${tableOf(result.rows)}`);
  targets.push(...result.targets);
}
console.log(`\n### Targets\n\n${tableOf(targets)}`);
