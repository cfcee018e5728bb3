import { setImmediate as nextTurn } from "node:timers/promises";
import type { Store } from "../../store/store.js";
import { listSubmissions, type SubmissionKey } from "../../store/wizards/submissions.js";
import type { Log } from "../../support/log.js";
import type { Wizard } from "../definition/wizard.js";
import type { Submissions } from "./service.js";

const BATCH = 50;
const SECONDS: Readonly<Record<string, number>> = { s: 1, mi: 60, h: 3600, d: 86_400, w: 604_800 };

/** The time before which a submission is too old for `retain`, which the schema has checked. Months are the calendar's. */
export function cutOffOf(retain: string, now: number): number {
  const [, count, unit = ""] = /^(\d+) ?(mo|mi|.)/.exec(retain) ?? [];
  const seconds = SECONDS[unit];
  if (seconds) return now - Number(count) * seconds * 1000;
  const date = new Date(now);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() - Number(count) * (unit === "y" ? 12 : 1));
  // A month before 31 March is the end of February, and not the start of March.
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime();
}

interface Retention {
  readonly store: Store;
  readonly submissions: Submissions;
  readonly log: Log;
  readonly stopping: AbortSignal;
}

/** Erases what is older than the wizard's `retain`. One that cannot be erased holds up no other. */
export async function eraseExpired({ name, definition }: Wizard, retention: Retention): Promise<void> {
  const { store, submissions, log, stopping } = retention;
  if (definition.retain === undefined) return;
  const filter = { wizard: name, until: cutOffOf(definition.retain, Date.now()), order: "asc" } as const;
  let erased = 0;
  let after: SubmissionKey | undefined;
  for (let rows; !stopping.aborted && (rows = await listSubmissions(store, { ...filter, after }, BATCH)).length;) {
    for (const { id } of rows) {
      try {
        erased += Number(await submissions.erase(id));
      } catch (err) {
        log.error({ err, wizard: name, submission: id }, "A submission could not be erased, and will be tried again");
      }
      await nextTurn();
    }
    after = rows.at(-1);
  }
  if (erased) log.info({ wizard: name, erased }, "Erased the submissions that were older than retain");
}
