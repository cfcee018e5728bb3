import type { ChildProcess } from "node:child_process";
import cluster from "node:cluster";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { CHILD_PROGRAM, endingOf, outcomeOf, type Report, stopChild } from "./reports.js";
import type { Site } from "./serve.js";
import { stopRequested } from "./signals.js";

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 10_000;
/** A worker that lived this long was sound, so the pauses start again from the first. */
const SOUND_AGE = 10_000;
const PATIENCE = 28_000;

/** Serves from `count` processes until a signal asks it to stop. The result is the exit code. */
export async function serveFromWorkers(site: Site, count: number, onReady: (url: string) => void): Promise<number> {
  const workers = new Workers({ ...site, port: site.port || (await freePort(site.host)) });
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
  readonly #site: Site;
  readonly #living = new Set<ChildProcess>();
  #isStopping = false;

  constructor(site: Site) {
    this.#site = site;
  }

  /** The first goes alone: it migrates, runs the services' `ready`, and meets any mistake before the others exist. */
  async start(count: number): Promise<Report> {
    const first = await this.#startOne(this.#site);
    if (first.awning === "failed" || this.#isStopping) return first;
    const quiet: Site = { ...this.#site, app: { ...this.#site.app, announce: false } };
    const others = await Promise.all(Array.from({ length: count - 1 }, () => this.#startOne(quiet)));
    return others.find(({ awning }) => awning === "failed") ?? first;
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    await Promise.all([...this.#living].map((child) => stopChild(child, PATIENCE)));
  }

  async #startOne(site: Site): Promise<Report> {
    const child = this.#fork(site);
    const outcome = await outcomeOf(child);
    if (outcome.awning === "ready") this.#replaceAtExit(child, site, FIRST_PAUSE);
    return outcome;
  }

  #fork(site: Site): ChildProcess {
    cluster.setupPrimary({ exec: CHILD_PROGRAM, args: [JSON.stringify(site)] });
    // `outcomeOf` hears the same errors from the process.
    const child = cluster.fork().on("error", () => {}).process;
    this.#living.add(child);
    return child.once("exit", () => this.#living.delete(child));
  }

  #replaceAtExit(child: ChildProcess, site: Site, pauseIfYoung: number): void {
    const born = Date.now();
    child.once("exit", () => {
      if (this.#isStopping) return;
      const pause = Date.now() - born < SOUND_AGE ? pauseIfYoung : FIRST_PAUSE;
      console.error(`Worker ${child.pid} ${endingOf(child)}. Another starts in ${pause} ms.`);
      setTimeout(() => void this.#replace(site, Math.min(pause * 2, LONGEST_PAUSE)), pause);
    });
  }

  async #replace(site: Site, nextPause: number): Promise<void> {
    if (this.#isStopping) return;
    const child = this.#fork(site);
    this.#replaceAtExit(child, site, nextPause);
    const outcome = await outcomeOf(child);
    if (outcome.awning === "failed" && !this.#isStopping) console.error(outcome.text);
  }
}
