import type { ChildProcess } from "node:child_process";
import cluster from "node:cluster";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import {
  CHILD_PROGRAM,
  endingOf,
  outcomeOf,
  type ChildReport,
  type ServerPlan,
  stopChild,
  stopRequested,
} from "./processes.js";

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 10_000;
/** A worker that lived this long was stable, so the pauses start again from the first. */
const STABLE_AGE = 10_000;
const STOP_TIMEOUT = 28_000;

/** Serves from `count` processes until a signal asks it to stop. The result is the exit code. */
export async function serveFromWorkers(
  plan: ServerPlan,
  count: number,
  onReady: (url: string) => void,
): Promise<number> {
  const workers = new Workers({ ...plan, port: plan.port || (await freePort(plan.host)) });
  const stop = stopRequested();
  const outcome = await Promise.race([workers.start(count), stop]);
  if (outcome?.awning === "ready") {
    onReady(outcome.url);
    await stop;
  }
  await workers.stop();
  if (outcome?.awning !== "failed") return 0;
  console.error(outcome.text);
  return 1;
}

/** Workers share a port 0 only while one of them lives, so the port is chosen for them. */
async function freePort(host: string): Promise<number> {
  const server = createServer();
  try {
    await once(server.listen(0, host), "listening");
    return (server.address() as AddressInfo).port;
  } catch {
    // The first worker meets the same failure, and words it.
    return 0;
  } finally {
    await once(server.close(), "close");
  }
}

class Workers {
  readonly #plan: ServerPlan;
  readonly #living = new Set<ChildProcess>();
  #isStopping = false;

  constructor(plan: ServerPlan) {
    this.#plan = plan;
  }

  /** The first goes alone: it migrates, runs the services' `ready`, and meets any mistake before the others exist. */
  async start(count: number): Promise<ChildReport> {
    const first = await this.#startOne(this.#plan);
    if (first.awning === "failed" || this.#isStopping) return first;
    const quiet: ServerPlan = { ...this.#plan, app: { ...this.#plan.app, announce: false } };
    const others = await Promise.all(Array.from({ length: count - 1 }, () => this.#startOne(quiet)));
    return others.find(({ awning }) => awning === "failed") ?? first;
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    await Promise.all([...this.#living].map((child) => stopChild(child, STOP_TIMEOUT)));
  }

  async #startOne(plan: ServerPlan): Promise<ChildReport> {
    const child = this.#fork(plan);
    const outcome = await outcomeOf(child);
    if (outcome.awning === "ready") this.#replaceAtExit(child, plan, FIRST_PAUSE);
    return outcome;
  }

  #fork(plan: ServerPlan): ChildProcess {
    cluster.setupPrimary({ exec: CHILD_PROGRAM, args: [JSON.stringify(plan)] });
    // `outcomeOf` hears the same errors from the process.
    const child = cluster.fork().on("error", () => {}).process;
    this.#living.add(child);
    return child.once("exit", () => this.#living.delete(child));
  }

  #replaceAtExit(child: ChildProcess, plan: ServerPlan, pauseIfYoung: number): void {
    const born = Date.now();
    child.once("exit", () => {
      if (this.#isStopping) return;
      const pause = Date.now() - born < STABLE_AGE ? pauseIfYoung : FIRST_PAUSE;
      console.error(`Worker ${child.pid} ${endingOf(child)}. Another starts in ${pause} ms.`);
      setTimeout(() => void this.#replace(plan, Math.min(pause * 2, LONGEST_PAUSE)), pause);
    });
  }

  async #replace(plan: ServerPlan, nextPause: number): Promise<void> {
    if (this.#isStopping) return;
    const child = this.#fork(plan);
    this.#replaceAtExit(child, plan, nextPause);
    const outcome = await outcomeOf(child);
    if (outcome.awning === "failed" && !this.#isStopping) console.error(outcome.text);
  }
}
