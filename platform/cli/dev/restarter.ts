import { type ChildProcess, fork } from "node:child_process";
import { CHILD_PROGRAM, outcomeOf, type Report, stopChild } from "../serving/reports.js";
import type { Site } from "../serving/serve.js";

/** An editor saves in several steps, and a checkout changes many files. */
const QUIET_TIME = 50;
const PATIENCE = 3000;

type Listener = (outcome: Report, changed: string | undefined) => void;

/** The one child that serves. While it is being replaced, `outcome` waits for the next. */
export class Restarter {
  readonly #site: Site;
  readonly #onOutcome: Listener;
  #child: ChildProcess | undefined;
  #outcome: Promise<Report> | undefined;
  #settle: ((outcome: Report) => void) | undefined;
  /** Counts the restarts, so that one which has been overtaken gives way. */
  #turn = 0;
  #isStopped = false;

  constructor(site: Site, onOutcome: Listener) {
    this.#site = site;
    this.#onOutcome = onOutcome;
  }

  /** Starts a child if there is none: at first, and after a crash. */
  outcome(): Promise<Report> {
    return this.#outcome ?? this.restart();
  }

  restart(changed?: string): Promise<Report> {
    if (!this.#outcome || !this.#settle) this.#outcome = new Promise((resolve) => (this.#settle = resolve));
    const turn = ++this.#turn;
    setTimeout(() => void this.#replace(() => turn === this.#turn && !this.#isStopped, changed), QUIET_TIME);
    return this.#outcome;
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    if (this.#child) await stopChild(this.#child, PATIENCE);
  }

  async #replace(isLatest: () => boolean, changed: string | undefined): Promise<void> {
    if (isLatest() && this.#child) await stopChild(this.#child, PATIENCE);
    if (!isLatest()) return;
    const child = (this.#child = fork(CHILD_PROGRAM, [JSON.stringify(this.#site)]));
    const outcome = await outcomeOf(child);
    if (!isLatest()) return;
    child.once("exit", () => {
      if (isLatest() && outcome.awning === "ready") this.#outcome = undefined;
    });
    this.#onOutcome(outcome, changed);
    this.#settle?.(outcome);
    this.#settle = undefined;
  }
}
