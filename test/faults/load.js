import { setTimeout as sleep } from "node:timers/promises";
import { Browser } from "./browser.js";
import { PRIVATE } from "./site.js";
import * as work from "./work.js";

const MOST_APPLICATIONS = 300;

/** People who write notes and apply for permits without a pause. `around` is as for a Browser. */
export function startLoad(site, around, people = 8) {
  const waiting = work.applications(MOST_APPLICATIONS);
  const [applied, noted] = [[], []];
  let isOver = false;
  let failure;

  async function keepBusy(isApplicant) {
    // Whoever stays has a session and whoever is new has none, and the two meet a fault in different places.
    const regular = new Browser(site, around);
    while (!isOver) {
      if (isApplicant && waiting.length > 0) {
        applied.push(waiting.shift());
        await work.apply(new Browser(site, around), applied.at(-1));
      } else {
        const count = noted.push(`${PRIVATE} note ${noted.length}`);
        await work.writeNote(count % 2 ? regular : new Browser(site, around), noted.at(-1));
      }
    }
  }

  const busy = Array.from({ length: people }, (_, index) =>
    keepBusy(index % 2 === 0).catch((error) => (failure ??= error)),
  );
  return {
    /** Waits until `check` is true, unless somebody has failed. */
    async until(check) {
      while (!failure && !isOver && !check()) await sleep(20);
      if (failure) throw failure;
    },
    /** Waits until each person, on average, has done one more thing. */
    progress() {
      const goal = applied.length + noted.length + people;
      return this.until(() => applied.length + noted.length > goal);
    },
    /** Lets everybody finish, and checks that all they did was done exactly once. */
    async finish() {
      await this.stop();
      if (failure) throw failure;
      await work.assertSubmittedOnce(site, applied);
      await work.assertNotedOnce(site, noted);
      await work.assertWholeFiles(site, applied.length);
    },
    stop() {
      isOver = true;
      return Promise.all(busy);
    },
  };
}
