import assert from "node:assert/strict";
import { sql } from "kysely";
import { describeOnEachDatabase, describeOnPostgres, newSqliteDatabase } from "../support/database.js";
import { assertInvitesRetry, assertStatus, Browser } from "./browser.js";
import { PRIVATE, withSite } from "./site.js";
import * as work from "./work.js";

const application = { ...work.applications(1)[0], guests: 1 };
delete application.stewards;

/** A note with a file, and a wizard at its review, each one press away from being written. */
async function readyToPost(site, file = { attachment: application.map }) {
  const browser = new Browser(site);
  const review = await work.makePosts(await browser.request("/permit"), work.postsOf(application).slice(0, -1));
  const form = await browser.request("/note");
  const post = () => Promise.all([form.submit("save", { text: PRIVATE, ...file }), review.submit("finish")]);
  return {
    async assertRefused(cause, earlier = []) {
      const [note, finish] = await post();
      [note, finish].forEach(assertInvitesRetry);
      assert.equal(note.input("text"), PRIVATE);
      assert.match(site.log, cause);
      assertStatus(await browser.request(review.url), 200);
      await work.assertSubmittedOnce(site, []);
      await work.assertNotedOnce(site, earlier);
      await work.assertWholeFiles(site, earlier.length + 1);
    },
    async assertAccepted(earlier = [], retries = 0) {
      let pages = await post();
      for (let left = retries; left > 0 && pages.some(({ status }) => status === 503); left--) pages = await post();
      for (const page of pages) assertStatus(page, 200);
      await work.assertSubmittedOnce(site, [application]);
      await work.assertNotedOnce(site, [...earlier, PRIVATE]);
      await work.assertWholeFiles(site, earlier.length + (file.attachment ? 2 : 1));
    },
  };
}

/** Writes smaller and smaller notes until none fits, and gives those that were accepted. */
async function fillDisk(site) {
  const form = await new Browser(site).request("/note");
  const noted = [];
  for (let size = 600_000; size >= 1;) {
    const text = `${PRIVATE} ${noted.length}`;
    const attachment = { name: PRIVATE, content: Buffer.alloc(size, "x") };
    const page = await form.submit("save", { text, attachment }, { follow: false });
    if (page.status === 303) noted.push(text);
    else {
      assertInvitesRetry(page);
      size = Math.floor(size / 20);
    }
  }
  return noted;
}

describeOnEachDatabase("A lock that another process keeps", function (newDatabase, dialect) {
  this.timeout(300_000);

  it("gives posts a 503, leaves pages readable, and lets the same posts through afterwards", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      // With a file, the note would wait a second time, to keep that.
      const posts = await readyToPost(site, {});
      const store = await site.store();
      await store.transaction(async () => {
        if (dialect === "postgres") await sql`lock table ledger in exclusive mode`.execute(store.db);
        else await store.lock("any");
        await posts.assertRefused(/lock/);
      });
      await posts.assertAccepted();
    }));
});

describeOnPostgres("A database that turns read-only", function (newDatabase) {
  this.timeout(300_000);

  it("gives posts a 503, and takes them once new connections can write, as after a failover", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      const posts = await readyToPost(site);
      const { db } = await site.store();
      const name = sql.id(new URL(site.database).pathname.slice(1));
      const setReadOnly = (value) =>
        db
          .transaction()
          .setAccessMode("read write")
          .execute(() => sql`alter database ${name} set default_transaction_read_only = ${sql.raw(value)}`.execute(db));
      await setReadOnly("on");
      await sql`select pg_terminate_backend(pid, 10000) from pg_stat_activity
        where datname = current_database() and pid <> pg_backend_pid()`.execute(db);
      await posts.assertRefused(/read-only/);
      await setReadOnly("off");
      // Each of the pool's connections may refuse once before it is replaced.
      await posts.assertAccepted([], 13);
    }));
});

describe("A full disk, on SQLite", function () {
  this.timeout(300_000);

  it("gives a 503 and no part of a record, and the same post succeeds once there is room", () =>
    withSite({ database: newSqliteDatabase(), nodes: 0 }, async (site) => {
      // No file may pass 2 MB, or 4 MB where the shell counts in kilobytes.
      const cramped = await site.start({ before: "ulimit -f 4096" });
      const posts = await readyToPost(site);
      const noted = await fillDisk(site);
      await posts.assertRefused(/SQLite is unavailable/, noted);
      await site.kill(cramped);
      await site.start();
      await posts.assertAccepted(noted);
      assert.deepEqual((await sql`pragma integrity_check`.execute((await site.store()).db)).rows, [
        { integrity_check: "ok" },
      ]);
    }));

  it("stores all the posts that it acknowledges and none that it refuses, when they come at once", () =>
    withSite({ database: newSqliteDatabase(), nodes: 0 }, async (site) => {
      const cramped = await site.start({ before: "ulimit -f 4096" });
      const votes = work.votes(30, 6000);
      const begin = async (vote) =>
        work.makePosts(await new Browser(site).request("/poll"), work.postsOfVote(vote).slice(0, 1));
      const forms = await Promise.all(votes.map(begin));
      const finishAll = () =>
        Promise.all(forms.map((form, index) => form.submit("finish", { view: votes[index].view })));
      // Those that fit must not be left to chance, which may put every post into one commit.
      assertStatus(await forms[0].submit("finish", { view: votes[0].view }), 200);

      const pages = await finishAll();
      const refused = pages.filter(({ status }) => status !== 200);
      assert.ok(refused.length > 0);
      refused.forEach(assertInvitesRetry);
      for (const page of refused) assert.ok(page.input("view") === votes[0].view, "The typed text is gone.");
      await site.kill(cramped);
      await work.assertVotedOnce(
        site,
        votes.filter((_, index) => pages[index].status === 200),
      );
      await site.start();
      for (const page of await finishAll()) assertStatus(page, 200);
      await work.assertVotedOnce(site, votes);
    }));
});
