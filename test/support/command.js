import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../dist/platform/cli/main.js", import.meta.url));

const SETTINGS = ["PORT", "HOST", "DATABASE_URL", "AWNING_DATA", "AWNING_SECRET", "AWNING_DEBUG"];
const READY = /^Listening at (\S+)\n/m;

const running = new Set();
process.on("exit", () => running.forEach((each) => each.kill()));

/** A process, with what it has printed so far in `stdout` and `stderr`. */
class Spawned {
  stdout = "";
  stderr = "";

  constructor(file, args, { cwd, env, detached }) {
    const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.includes(name)));
    const child = spawn(file, args, {
      cwd,
      detached,
      env: { ...inherited, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    running.add(this);
    for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (this[name] += text));
    this.child = child;
    this.isDetached = detached;
    this.pid = child.pid;
    /** Resolves to `{ code, signal, stdout, stderr }` once it, and any process that shares its output, has ended. */
    this.ended = once(child, "close").then(([code, signal]) => {
      running.delete(this);
      return { code, signal, stdout: this.stdout, stderr: this.stderr };
    });
  }

  /** The match, once the pattern is in its output. */
  printed(pattern) {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
        if (!match) return;
        for (const stream of streams) stream.off("data", look);
        resolve(match);
      };
      const streams = [this.child.stdout.on("data", look), this.child.stderr.on("data", look)];
      look();
      const fail = () => reject(new Error(`It ended without printing ${pattern}:\n${this.stdout}${this.stderr}`));
      this.ended.then(fail, reject);
    });
  }

  /** Itself, with its `url` and `port`, once it serves. */
  async ready() {
    [, this.url] = await this.printed(READY);
    this.port = Number(new URL(this.url).port);
    return this;
  }

  stop(signal = "SIGTERM") {
    this.child.kill(signal);
    return this.ended;
  }

  /** A detached process leads a group, which takes in what it has started. */
  kill() {
    try {
      process.kill(this.isDetached ? -this.pid : this.pid, "SIGKILL");
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
    return this.ended;
  }
}

/** Starts any program. Awning's environment variables reach it only through `env`. */
export function spawnProgram(file, args, options = {}) {
  return new Spawned(file, args, options);
}

/** Starts the built `awning` command. Options: `cwd`, `env`, and `nodeArgs` such as a cap on the heap. */
export function spawnCommand(args, { nodeArgs = [], ...options } = {}) {
  return spawnProgram(process.execPath, [...nodeArgs, MAIN, ...args], options);
}

/** Runs `awning` to its end: `{ code, stdout, stderr }`. */
export function runCommand(args, options) {
  return spawnCommand(args, options).ended;
}

/** Runs `awning start`, `demo` or `dev`, on a free port unless one is given, until it serves. End it with `stop()`. */
export function serveCommand(args, options) {
  return spawnCommand(args.includes("--port") ? args : [...args, "--port", "0"], options).ready();
}

/** Kills whatever a failed test left running. */
export function stopCommands() {
  return Promise.all([...running].map((each) => each.kill()));
}
