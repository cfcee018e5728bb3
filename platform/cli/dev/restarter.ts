import { type ChildProcess, fork } from "node:child_process";
import { CHILD_PROGRAM, outcomeOf, type ChildReport, type ServerPlan, stopChild } from "../serving/processes.js";

/** An editor saves in several steps, and a checkout changes many files. */
const QUIET_TIME = 50;
const STOP_TIMEOUT = 3000;

type OutcomeListener = (outcome: ChildReport, changed: string | undefined) => void;

/** The one child that serves. While it is being replaced, `outcome` waits for the next. */
export class Restarter {
  readonly #plan: ServerPlan;
  readonly #onOutcome: OutcomeListener;
  #child: ChildProcess | undefined;
  #outcome: Promise<ChildReport> | undefined;
  #settle: ((outcome: ChildReport) => void) | undefined;
  /** Counts the restarts, so that one which has been overtaken gives way. */
  #restarts = 0;
  #isStopped = false;

  constructor(plan: ServerPlan, onOutcome: OutcomeListener) {
    this.#plan = plan;
    this.#onOutcome = onOutcome;
  }

  /** Starts a child if there is none: at first, and after a crash. */
  outcome(): Promise<ChildReport> {
    return this.#outcome ?? this.restart();
  }

  restart(changed?: string): Promise<ChildReport> {
    if (!this.#outcome || !this.#settle) this.#outcome = new Promise((resolve) => (this.#settle = resolve));
    const restart = ++this.#restarts;
    setTimeout(() => void this.#replace(() => restart === this.#restarts && !this.#isStopped, changed), QUIET_TIME);
    return this.#outcome;
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    if (this.#child) await stopChild(this.#child, STOP_TIMEOUT);
  }

  async #replace(isLatest: () => boolean, changed: string | undefined): Promise<void> {
    if (isLatest() && this.#child) await stopChild(this.#child, STOP_TIMEOUT);
    if (!isLatest()) return;
    const child = (this.#child = fork(CHILD_PROGRAM, [JSON.stringify(this.#plan)]));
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
