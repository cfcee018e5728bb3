import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { describeOnPostgres } from "../support/database.js";
import { startPostgres } from "../support/postgres.js";
import { assertInvitesRetry, assertStatus, Browser } from "./browser.js";
import { startLoad } from "./load.js";
import { PRIVATE, withSite } from "./site.js";
import * as work from "./work.js";

const probe = (site, name) =>
  Promise.all(site.nodes.map(async ({ url }) => (await fetch(`${url}/_awning/${name}`)).status));

describeOnPostgres("A restart of the database", function () {
  this.timeout(300_000);
  let postgres;
  before(async () => (postgres = await startPostgres()));
  after(() => postgres.remove());

  for (const mode of ["fast", "immediate"]) {
    it(`in ${mode} mode under load gives 503s, after which each post succeeds exactly once`, () =>
      withSite({ database: postgres.createDatabase() }, async (site) => {
        let refusals = 0;
        const load = startLoad(site, async (send) => {
          for (;;) {
            const page = await send();
            if (page.status < 500) return page;
            assertInvitesRetry(page);
            refusals++;
            await sleep(100);
          }
        });
        await load.progress();
        await postgres.stop(mode);
        try {
          await load.until(() => refusals >= 8);
          assert.deepEqual(await probe(site, "ready"), [503, 503]);
          assert.deepEqual(await probe(site, "live"), [200, 200]);
        } finally {
          await postgres.start();
        }
        await load.progress();
        assert.deepEqual(await probe(site, "ready"), [200, 200]);
        await load.finish();
      }));
  }

  it("gives back a form and a wizard's step with their text, and these pages then submit", () =>
    withSite({ database: postgres.createDatabase() }, async (site) => {
      const application = { ...work.applications(1)[0], kind: "company", companyName: `${PRIVATE} Ltd` };
      const [applicant, [, , company], ...later] = work.postsOf(application);
      const browser = new Browser(site);
      const step = await work.makePosts(await browser.request("/permit"), [applicant]);
      const form = await browser.request("/note");

      await postgres.stop();
      const posts = [step.submit("next", company), form.submit("save", { text: PRIVATE })];
      const [stepAgain, formAgain] = await Promise.all(posts).finally(() => postgres.start());
      [stepAgain, formAgain].forEach(assertInvitesRetry);
      assert.equal(stepAgain.input("companyName"), company.companyName);
      assert.equal(formAgain.input("text"), PRIVATE);

      await work.makePosts(await stepAgain.submit("next"), later);
      assertStatus(await formAgain.submit("save"), 200);
      await work.assertSubmittedOnce(site, [application]);
      await work.assertNotedOnce(site, [PRIVATE]);
    }));
});
