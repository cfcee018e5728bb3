import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export const BENCH = join(import.meta.dirname, "..");
const COMMAND = join(BENCH, "../../dist/platform/cli/main.js");
const PROBE = new URL("probe.js", import.meta.url).href;

export const awning = (name = "Awning", words = ["start", join(BENCH, "app")]) => ({
  name,
  script: COMMAND,
  args: [...words, "--port", "0"],
});

export const peer = (name, file) => ({ name, script: join(BENCH, "peers", file), args: [] });

/** Starts a contender in a process and an empty data folder of its own, and waits until it listens. */
async function startServer({ name, script, args }, { profile }) {
  const data = mkdtempSync(join(tmpdir(), "awning-bench-"));
  const env = { ...process.env, NODE_ENV: "production", AWNING_DATA: data, BENCH_DATA: data };
  delete env.DATABASE_URL;
  delete env.HOST;
  const profiling = profile ? ["--cpu-prof", "--cpu-prof-interval=250", `--cpu-prof-dir=${join(profile, name)}`] : [];
  const startedAt = performance.now();
  const child = fork(script, args, {
    env,
    execArgv: ["--import", PROBE, ...profiling],
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const exited = once(child, "exit").finally(() => rmSync(data, { recursive: true, force: true }));
  const orFail = (promise) =>
    Promise.race([promise, exited.then(([code]) => Promise.reject(new Error(`${name} ended with status ${code}.`)))]);
  const port = await orFail(portOf(child));

  return {
    name,
    port,
    data,
    startUp: performance.now() - startedAt,
    /** Microseconds of CPU so far, and resident bytes now. */
    async usage() {
      child.send("usage");
      return (await orFail(once(child, "message")))[0];
    },
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

function portOf(child) {
  return new Promise((resolve) => {
    createInterface(child.stdout).on("line", (line) => {
      const port = /http:\/\/127\.0\.0\.1:(\d+)/.exec(line)?.[1];
      if (port) resolve(Number(port));
      else if (/"level":[45]0/.test(line)) console.error(line);
    });
  });
}

/** Runs `work` with the contenders serving, and stops them whatever happens. */
export async function withServers(contenders, options, work) {
  const servers = [];
  try {
    for (const contender of contenders) servers.push({ ...contender, ...(await startServer(contender, options)) });
    return await work(servers);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}
