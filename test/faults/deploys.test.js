import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { describeOnEachDatabase } from "../support/database.js";
import { assertStatus, Browser } from "./browser.js";
import { startLoad } from "./load.js";
import { PRIVATE, SECRET, withSite } from "./site.js";
import * as work from "./work.js";

const NEW_SECRET = `another-${PRIVATE}-secret-for-after-the-rotation`;

/** As a proxy does, tries another node only when the request cannot have reached the first. */
function unlessRefused(send) {
  return send().catch((error) => (error.syscall === "connect" ? unlessRefused(send) : Promise.reject(error)));
}

/** The load balancer learns of the stop at the same moment as the node, which still has requests on their way. */
async function replace(site, node, env) {
  await site.start({ env });
  site.withdraw(node);
  assert.equal((await node.stop("SIGTERM")).code, 0);
}

describeOnEachDatabase("A rolling deploy", function (newDatabase) {
  this.timeout(300_000);

  it("under load loses no request, while it rotates the secret and logs nobody out", () =>
    withSite({ database: newDatabase(), env: { AWNING_OLD_SECRETS: NEW_SECRET } }, async (site) => {
      const load = startLoad(site, unlessRefused, 4);
      try {
        for (const node of [...site.nodes]) {
          await load.progress();
          await replace(site, node, { AWNING_SECRET: NEW_SECRET, AWNING_OLD_SECRETS: SECRET });
        }
      } finally {
        await load.stop();
      }
      await load.finish();
    }));

  it("answers the posts that had reached the machine, but not yet the process, at SIGTERM", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      const [node] = site.nodes;
      const texts = Array.from({ length: 20 }, (_, index) => `${PRIVATE}-${index}`);
      const options = {
        method: "POST",
        agent: false,
        headers: { "content-type": "application/x-www-form-urlencoded" },
      };
      node.child.kill("SIGSTOP");
      const posts = texts.map((text) => request(`${node.url}/note`, options).end(`save=&text=${text}`));
      const answers = Promise.all(posts.map(async (post) => (await once(post, "response"))[0].resume().statusCode));
      await Promise.all(posts.map((post) => once(post, "finish")));
      node.child.kill("SIGTERM");
      node.child.kill("SIGCONT");
      assert.deepEqual(await answers, Array(20).fill(303));
      assert.equal((await node.ended).code, 0);
      await work.assertNotedOnce(site, texts);
    }));

  it("with a new secret keeps logins, open pages, saved links and the passwords in runs", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      const applications = work.applications(2);
      const [posts, [otherFirst, ...otherRest]] = applications.map(work.postsOf);
      const [active, absent] = [new Browser(site), new Browser(site)];
      for (const browser of [active, absent]) await browser.post("/account/login", { name: PRIVATE });
      const review = await work.makePosts(await active.request("/permit"), posts.slice(0, -1));
      const form = await active.request("/note");
      const otherStep = await work.makePosts(await new Browser(site).request("/permit"), [otherFirst]);
      const [link] = /\/permit\/resume\/[\w-]+/.exec((await otherStep.submit("save")).html);
      site.tokens.add(link.split("/").at(-1));
      assert.ok(!JSON.stringify(await site.rows("awning_runs")).includes(`${PRIVATE} pin`));

      await replace(site, site.nodes[0], { AWNING_SECRET: NEW_SECRET, AWNING_OLD_SECRETS: SECRET });
      assert.equal((await active.request("/account/who")).json, PRIVATE);
      await work.makePosts(review, posts.slice(-1));
      await work.makePosts(await new Browser(site).request(link), otherRest);
      await work.assertSubmittedOnce(site, applications);
      assertStatus(await form.submit("save"), 422);

      await replace(site, site.nodes[0], { AWNING_SECRET: NEW_SECRET });
      assert.equal((await active.request("/account/who")).json, PRIVATE);
      assert.equal((await absent.request("/account/who")).json, null);
    }));
});
