import assert from "node:assert/strict";
import fc from "fast-check";
import { describeOnEachDatabase, newSqliteDatabase } from "../support/database.js";
import { Browser } from "./browser.js";
import { PRIVATE, withSite } from "./site.js";
import * as work from "./work.js";

const ROUNDS = 10;
const AT_ONCE = 20;
const BROKEN = ["ECONNRESET", "ECONNREFUSED", "EPIPE"];

/** Walks the journeys at once, and kills a node when this share of their posts has been sent. */
async function round(site, start, journeys, { share, victim }, cutOff) {
  let postsLeft = Math.ceil(share * journeys.flat().length);
  let replaced;
  async function reloading(send, request) {
    try {
      const answer = send();
      if (request.method === "POST" && --postsLeft === 0)
        replaced = site.kill(site.nodes[victim]).then(() => site.start());
      return await answer;
    } catch (error) {
      if (!BROKEN.includes(error.code) || !replaced) throw error;
      if (request.method === "POST" && error.syscall !== "connect") cutOff.push(request.path);
      return send();
    }
  }
  const walk = async (posts) => work.makePosts(await new Browser(site, reloading).request(start), posts);
  await Promise.all(journeys.map(walk));
  await replaced;
}

async function walkWithKills(site, start, journeys) {
  const kills = work.sample(fc.tuple(fc.integer({ min: 1, max: 100 }), fc.nat(1)), ROUNDS);
  const cutOff = [];
  for (const [index, [percent, victim]] of kills.entries()) {
    // Each round has its own tenth of the journey, so that every step meets a kill.
    const kill = { share: (index + percent / 100) / ROUNDS, victim };
    await round(site, start, journeys.slice(index * AT_ONCE, (index + 1) * AT_ONCE), kill, cutOff);
  }
  assert.ok(cutOff.length >= ROUNDS, `The kills cut off only ${cutOff.length} posts.`);
}

describeOnEachDatabase("Nodes that are killed", function (newDatabase) {
  this.timeout(600_000);

  it("lose no acknowledged step of 200 journeys, and submit each exactly once", () =>
    withSite({ database: newDatabase() }, async (site) => {
      const applications = work.applications(ROUNDS * AT_ONCE);
      await walkWithKills(site, "/permit", applications.map(work.postsOf));
      await work.assertSubmittedOnce(site, applications);
      await work.assertWholeFiles(site, applications.length);
    }));

  for (const moment of ["before the commit", "after the commit"]) {
    it(`${moment} leave a post that can be sent again, and then counts once`, () =>
      withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
        const application = {
          ...work.applications(1)[0],
          guests: 60,
          stewards: [{ stewardName: "A" }, { stewardName: "B" }],
        };
        let deaths = 0;
        const browser = new Browser(site, async (send, request) => {
          if (!/(^|&)(add|finish)=|name="save"/.test(request.body)) return send();
          const [node] = site.nodes;
          request.headers["x-die"] = moment;
          await assert.rejects(send(), { code: "ECONNRESET" });
          await node.ended;
          deaths++;
          await site.start();
          delete request.headers["x-die"];
          return send();
        });
        await work.apply(browser, application);
        await work.writeNote(browser, PRIVATE, application.map);
        assert.equal(deaths, 3);
        await work.assertSubmittedOnce(site, [application]);
        await work.assertNotedOnce(site, [PRIVATE]);
        await work.assertWholeFiles(site, 2);
      }));
  }
});

describe("Nodes that are killed while many quick posts are under way", function () {
  this.timeout(600_000);

  it("lose no acknowledged step, and submit each journey exactly once", () =>
    withSite({ database: newSqliteDatabase() }, async (site) => {
      const votes = work.votes(ROUNDS * AT_ONCE);
      await walkWithKills(site, "/poll", votes.map(work.postsOfVote));
      await work.assertVotedOnce(site, votes);
    }));
});
