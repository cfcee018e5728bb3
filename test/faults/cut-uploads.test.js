import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { eventually } from "../cli/processes.js";
import { describeOnEachDatabase } from "../support/database.js";
import { Browser } from "./browser.js";
import { PRIVATE, withSite } from "./site.js";
import * as work from "./work.js";

const temporaryFiles = ({ data }) => (existsSync(join(data, "uploads")) ? readdirSync(join(data, "uploads")) : []);

/** Only Linux tells what another process has open. */
function openUploads({ pid }) {
  if (process.platform !== "linux") return [];
  const targets = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
  return targets.filter((target) => target.includes("/uploads/"));
}

/** The bytes that a browser would send for a note and for a wizard's step, each with a file. */
async function unsentUploads(site, application) {
  const uploads = [];
  const browser = new Browser(site, (send, { path, headers, body }) => {
    if (!headers?.["content-type"]?.startsWith("multipart/")) return send();
    const all = { ...headers, host: "site.test", cookie: browser.cookie, "content-length": body.length };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
    uploads.push(Buffer.concat([Buffer.from(`POST ${path} HTTP/1.1\r\n${lines.join("")}\r\n`), body]));
    return { headers: {} };
  });
  const posts = work.postsOf(application);
  const party = posts.findIndex(([step]) => step === "party");
  const step = await work.makePosts(await browser.request("/permit"), posts.slice(0, party));
  await step.submit("next", posts[party][2]);
  await (await browser.request("/note")).submit("save", { text: PRIVATE, attachment: application.map });
  return uploads;
}

async function sendPart({ port }, bytes) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  await new Promise((resolve) => socket.write(bytes, resolve));
  return socket;
}

describeOnEachDatabase("Uploads that are cut off", function (newDatabase) {
  this.timeout(300_000);

  it("at random points, or by the death of the node, leave no file, no row and no handle", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      const [node] = site.nodes;
      const uploads = await unsentUploads(site, work.applications(1)[0]);
      const runs = await site.rows("awning_runs");

      const held = await Promise.all(uploads.map((bytes) => sendPart(node, bytes.subarray(0, 100_000))));
      await eventually(() => assert.equal(temporaryFiles(site).length, 2));
      if (process.platform === "linux") await eventually(() => assert.equal(openUploads(node).length, 2));

      // The last bytes matter most: the file is whole by then.
      const points = fc.oneof(fc.nat(2000), fc.nat(300_000), fc.integer({ min: -300, max: -1 }));
      const cuts = fc.tuple(fc.constantFrom(...uploads), points, fc.constantFrom("end", "destroy", "resetAndDestroy"));
      for (const [bytes, point, ending] of work.sample(cuts, 100)) {
        const socket = await sendPart(node, bytes.subarray(0, point));
        await once(socket.resume()[ending](), "close").catch(() => {});
      }
      for (const socket of held) socket.destroy();
      await new Browser(site).request("/note");
      await eventually(() => assert.deepEqual([...temporaryFiles(site), ...openUploads(node)], []));

      await sendPart(node, uploads[0].subarray(0, 100_000));
      await eventually(() => assert.equal(temporaryFiles(site).length, 1));
      await site.kill(node);
      const next = await site.start();
      assert.deepEqual(temporaryFiles(site), []);
      assert.deepEqual(await site.rows("awning_runs"), runs);
      await work.assertNotedOnce(site, []);
      await work.assertWholeFiles(site, 0);

      for (const bytes of uploads) {
        const socket = await sendPart(next, bytes);
        assert.match(String(await once(socket, "data")), /^HTTP\/1.1 303 /);
        socket.destroy();
      }
      await work.assertWholeFiles(site, 2);
    }));
});
