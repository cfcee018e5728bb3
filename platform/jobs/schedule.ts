import { addTick, lastTickOf, startSchedule } from "../store/jobs.js";
import type { Store } from "../store/store.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { Job } from "./job.js";

/** Ticks that were missed for longer than this, while no node was up, count as one. */
const CATCH_UP = 10_000;

export interface Schedule {
  readonly name: string;
  readonly rule: string;
  /** The first tick after a time. Infinity when there is none. */
  after(time: number): number;
}

/** Reads a job's `every`, and throws an `AwningError` for a mistake in it. */
export async function scheduleOf({ name, every = "" }: Job, timeZone: string, file: string): Promise<Schedule> {
  const { Cron } = await import("croner");
  try {
    // Croner would take a text with a colon for a single date.
    if (every.includes(":")) throw new Error("It is not a cron pattern");
    const cron = new Cron(every, { timezone: timeZone });
    if (!cron.nextRun()) throw new Error("That time never comes");
    const after = (time: number): number => {
      let next = cron.nextRun(new Date(time));
      // In the hour that repeats when clocks go back, the next match on the clock can lie in the past.
      for (let from = time; next && next.getTime() <= time;) next = cron.nextRun(new Date((from += 60_000)));
      return next?.getTime() ?? Infinity;
    };
    return { name, rule: `${every} ${timeZone}`, after };
  } catch (error) {
    const fix = 'Write minute, hour, day, month and weekday, as in "0 7 * * *".';
    throw new AwningError("AWN_BAD_EXTENSION", `The job "${name}" has every: "${every}". ${reasonOf(error)}`, {
      file,
      fix,
    });
  }
}

/** Adds a job for each tick. Every node does, and the database lets one of them succeed. */
export class Ticker {
  readonly #next = new Map<Schedule, number>();

  constructor(
    private readonly store: Store,
    private readonly schedules: readonly Schedule[],
  ) {}

  get nextTick(): number {
    return Math.min(...this.#next.values());
  }

  async addDueTicks(): Promise<void> {
    const { store } = this;
    for (const schedule of this.schedules) {
      const { name, rule, after } = schedule;
      if (!this.#next.has(schedule)) await startSchedule(store, name, rule);
      const now = Date.now();
      if ((this.#next.get(schedule) ?? 0) > now) continue;
      let tick = after(await lastTickOf(store, name));
      if (tick < now - CATCH_UP) tick = latestTick(schedule, tick, now);
      for (; tick <= now; tick = after(tick)) await addTick(store, name, tick);
      this.#next.set(schedule, tick);
    }
  }
}

/** The last tick up to `now`, given an earlier one. It bisects, because there may be millions between them. */
function latestTick({ after }: Schedule, earlier: number, now: number): number {
  let [low, high] = [earlier - 1, now];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (after(middle) <= now) low = middle;
    else high = middle;
  }
  return after(low);
}
