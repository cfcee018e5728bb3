import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { eventually } from "../cli/processes.js";
import { describeOnEachDatabase } from "../support/database.js";
import { assertStatus, Browser } from "./browser.js";
import { PRIVATE, withSite } from "./site.js";
import * as work from "./work.js";

const WEBHOOK_SECRET = `whsec_${PRIVATE.repeat(3)}`;
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

// A browser's requests go to the nodes in turn, so each of these is begun on one node and carried on by the other.
const SHARED = {
  async "a login and a logout"(site) {
    const browser = new Browser(site);
    const users = () => times(2, async () => (await browser.request("/account/who")).json);
    await browser.post("/account/login", { name: PRIVATE });
    assert.deepEqual(await users(), [PRIVATE, PRIVATE]);
    const { cookie } = browser;
    await browser.post("/account/logout");
    browser.cookie = cookie;
    assert.deepEqual(await users(), [null, null]);
  },

  async "the writes of one session at once"(site) {
    const browser = new Browser(site);
    await browser.post("/account/remember", { name: "first" });
    await times(20, (name) => browser.post("/account/remember", { name }));
    const recalled = await times(20, async (name) => (await browser.post("/account/recall", { name })).json);
    assert.deepEqual(recalled, Array(20).fill(true));
  },

  async "a throttle"(site) {
    const browser = new Browser(site);
    const pages = await times(10, () => browser.post("/account/login", { name: `${PRIVATE} guess` }));
    assert.deepEqual(pages.map(({ status }) => status).sort(), [...Array(3).fill(200), ...Array(7).fill(429)]);
  },

  async "a kept file, a double click and a flash message"(site) {
    const browser = new Browser(site);
    const attachment = { name: `${PRIVATE}.txt`, content: PRIVATE };
    const refused = assertStatus(await (await browser.request("/note")).submit("save", { attachment }), 422);
    await times(2, () => refused.submit("save", { text: PRIVATE }, { follow: false }));
    await work.assertNotedOnce(site, [PRIVATE]);
    const kept = (await site.rows("awning_files")).filter(({ owner }) => owner === PRIVATE);
    assert.deepEqual(
      kept.map(({ name, size }) => [name, size]),
      [[attachment.name, PRIVATE.length]],
    );

    const other = new Browser(site);
    assert.match((await work.writeNote(other, `${PRIVATE} again`)).text, /Noted confidential again/);
    for (const page of await times(2, () => other.request("/note"))) assert.doesNotMatch(page.text, /Noted/);
  },

  async "a run that is finished on both at once"(site) {
    const [application] = work.applications(1);
    const start = await new Browser(site).request("/permit");
    const review = await work.makePosts(start, work.postsOf(application).slice(0, -1));
    for (const page of await times(6, () => review.submit("finish"))) assertStatus(page, 200);
    await work.assertSubmittedOnce(site, [application]);
  },
};

describeOnEachDatabase("Two nodes", function (newDatabase) {
  this.timeout(300_000);

  it("that start together with a third on a new database migrate it once", () =>
    withSite({ database: newDatabase(), nodes: 3, env: { MIGRATION_TIME: "1000" } }, async (site) => {
      assert.equal(site.log.match(/Applied a migration/g).length, 1);
      assert.equal((await site.rows("awning_format")).length, 1);
      await work.writeNote(new Browser(site), PRIVATE);
    }));

  it(`share ${Object.keys(SHARED).join("; ")}`, () =>
    withSite({ database: newDatabase() }, async (site) => {
      for (const check of Object.values(SHARED)) await check(site);
    }));

  it("share the jobs: each webhook is taken once, also one that failed on a node that is gone", async () => {
    const taken = [];
    let refusals = 0;
    let isUp = false;
    const receiver = createServer(async (request, response) => {
      const { data } = new Webhook(WEBHOOK_SECRET).verify(await text(request), request.headers);
      if (isUp) taken.push(data.answers.name);
      else refusals++;
      response.writeHead(isUp ? 204 : 500).end();
    });
    await once(receiver.listen(0, "127.0.0.1").unref(), "listening");
    const env = { WEBHOOK_SECRET, WEBHOOK_URL: `http://127.0.0.1:${receiver.address().port}/` };

    await withSite({ database: newDatabase(), nodes: 1, env }, async (site) => {
      async function giveNotice(index) {
        const name = `${PRIVATE} ${index}`;
        const posts = [
          ["only", "next", { name }],
          ["review", "finish", {}],
        ];
        await work.makePosts(await new Browser(site).request("/notice"), posts);
        return name;
      }
      const first = await giveNotice("first");
      await eventually(() => assert.ok(refusals > 0));
      await site.nodes[0].stop();
      isUp = true;
      await times(2, () => site.start());
      const names = [first, ...(await times(20, giveNotice))];
      await eventually(async () => assert.deepEqual(await site.rows("awning_jobs"), []));
      assert.deepEqual(taken.sort(), names.sort());
    }).finally(() => receiver.close());
  });
});
