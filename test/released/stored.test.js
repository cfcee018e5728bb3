import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DatabaseSync } from "@photostructure/sqlite";
import pg from "pg";
import { Webhook } from "standardwebhooks";
import { describeOnEachDatabase } from "../support/database.js";
import { folderWith } from "../support/folder.js";
import { fileOf, survey } from "./answers.js";
import { atTime } from "./clock.js";
import { CHECKOUT, clientOf, commandOutput } from "./recording.js";
import { WEBHOOK_SECRET, withReceiver } from "./stored.js";

const SAMPLES = join(CHECKOUT, "test/released/fixtures/stored");
const AN_HOUR_LATER = "2026-03-02T10:00:00Z";

const file = (name) => ({ name, type: "text/plain", size: Buffer.byteLength(fileOf(name).content) });

/** Some of `survey("de")`, as a submission holds it. */
const SURVEY = {
  string: 'Zoë <b> & "co"',
  text: "Two\n  lines",
  ticked: true,
  yesOrNo: false,
  integer: 1234,
  number: 1234.5,
  percentage: 0.15,
  long: "9007199254740993",
  bigInteger: "123456789012345678901234567890",
  decimal: "0.10",
  date: "2026-03-01",
  datetime: "2026-07-01T07:30:00.000Z",
  colour: { rgb: 0x00ff7f },
  file: file("notes ü.txt"),
  files: [file("a.txt"), file("b.txt")],
  several: ["small", "large"],
  words: ["=one", "two", "three"],
  owner: { name: "Ada", age: 36 },
  lines: [{ item: "Tea", price: "2" }],
  scores: { maths: 9 },
  as_number: "1234.5",
  guests: [
    { guest: "Grace", born: "1906-12-09", photo: file("grace.txt") },
    { guest: "Edsger", born: null, photo: null },
  ],
};

/** Also checks each file's content, which `contentOf` reads. */
function assertSurvey(answers, contentOf) {
  const withoutPlaces = (_, value) => {
    if (!value?.name || !("size" in value)) return value;
    assert.equal(contentOf(value), fileOf(value.name).content);
    return { name: value.name, type: value.type, size: value.size };
  };
  const some = Object.fromEntries(Object.keys(SURVEY).map((name) => [name, answers[name]]));
  assert.deepEqual(JSON.parse(JSON.stringify(some, withoutPlaces)), SURVEY);
}

/** Restores a sample, and points its outbox at this test's receiver. */
const RESTORE = {
  sqlite(path, bytes, url) {
    writeFileSync(path, bytes);
    const db = new DatabaseSync(path);
    db.prepare("update awning_outbox set url = ?").run(url);
    db.close();
  },
  async postgres(database, script, url) {
    const client = new pg.Client(database);
    await client.connect();
    await client.query(script.toString());
    await client.query("update awning_outbox set url = $1", [url]).finally(() => client.end());
  },
};

for (const version of readdirSync(SAMPLES)) {
  describeOnEachDatabase(`What ${version} stored`, function (newDatabase, dialect) {
    this.timeout(60_000);

    function withSample(name, test) {
      const read = (ending) => readFileSync(join(SAMPLES, version, `${name}.${dialect}.${ending}`));
      return withReceiver(200, async ({ url, received }) => {
        const database = await newDatabase();
        await RESTORE[dialect](database, gunzipSync(read("gz")), url);
        await atTime(AN_HOUR_LATER, async () => {
          const client = await clientOf(CHECKOUT, name, { config: { database } });
          const browserOf = ({ cookies }) => {
            const browser = client.another();
            for (const cookie of cookies) browser.cookies.set(...cookie);
            return browser;
          };
          await test({ client, browserOf, tabs: JSON.parse(read("json")), database, received }).finally(
            client.close.bind(client),
          );
        });
      });
    }

    it("delivers the waiting webhook, signed and with its files", () =>
      withSample("every-field", async ({ tabs, received }) => {
        const { headers, body } = await received;
        const { data } = new Webhook(WEBHOOK_SECRET).verify(body, headers);
        assert.equal(data.id, tabs.finished.reference);
        assertSurvey(data.answers, ({ content }) => Buffer.from(content, "base64").toString());
      }));

    it("finishes open runs in another language, and exports them beside the old submission", () =>
      withSample("every-field", async ({ client, browserOf, tabs: { finished, midway, refused }, database }) => {
        assert.match((await browserOf(finished).get(finished.url)).text, new RegExp(finished.reference));
        assert.equal((await client.get(midway.url)).status, 404);
        assert.match((await browserOf(midway).get(midway.url)).text, /Grace/);

        let page = await client.another().get(midway.link);
        assert.equal(page.input("guest"), "Half typed");
        page = await page.submit("next", { guest: "Edsger" });
        assert.match((await page.submit("finish")).url, /\/done$/);

        // The tab stayed open over the upgrade, so it posts what the release put in it, in German.
        const browser = browserOf(refused);
        const typed = { ...survey("de"), file: undefined, files: undefined, guests: undefined, scores: undefined };
        page = await browser.post(refused.url, { ...refused.hidden, ...typed, "scores[maths]": "9", next: "" });
        assert.deepEqual(page.errors, []);
        assert.match((await browser.walk(page, survey("en"))).url, /\/done$/);

        const command = `submissions survey --files ${folderWith()}`;
        const submissions = JSON.parse(await commandOutput(CHECKOUT, "every-field", command, database));
        assert.equal(submissions.length, 3);
        assert.equal(submissions[0].id, finished.reference);
        for (const { answers } of submissions) assertSurvey(answers, ({ path }) => readFileSync(path, "utf8"));
      }));

    it("keeps a login, the session's form, and a form's promise to be handled once", () =>
      withSample("every-field", async ({ browserOf, tabs: { member } }) => {
        const browser = browserOf(member);
        assert.equal((await browser.get("/notes")).input("due"), "2026-07-01T09:30");
        const again = { ...member.hidden, note: "Sent once", due: "2026-07-01T09:30", send: "" };
        assert.equal((await browser.post("/notes", again, { follow: false })).status, 303);
        assert.deepEqual((await browser.get("/notes?whoami")).json, { user: "ada", sent: ["Sent once,"] });
      }));

    it("offers a held post again after a login, with its file", () =>
      withSample("every-field", async ({ browserOf, tabs: { stranger } }) => {
        const browser = browserOf(stranger);
        await browser.submit("/notes", "logIn");
        await browser.submit(stranger.returnPath, "send");
        assert.deepEqual((await browser.get("/notes?whoami")).json.sent, ["Held for a login,The content of held.txt"]);
      }));

    it("takes a post from an old page, with its token, its encrypted value and its kept file", () =>
      withSample("every-field", async ({ browserOf, tabs: { stranger } }) => {
        const headers = { origin: undefined, "sec-fetch-site": undefined };
        const values = { ...stranger.hidden, name: "Ada", person: "2", save: "" };
        const { status, form } = await browserOf(stranger).post("/tags", values, { headers });
        assert.deepEqual([status, form.id, form.scan?.name], [200, 5, "kept.txt"]);
      }));

    it("does not spend a single-use check again", () =>
      withSample("permit", async ({ client, browserOf, tabs: { voucherSpent } }) => {
        const browser = browserOf(voucherSpent);
        const review = await browser.get(voucherSpent.url.replace(/[^/]+$/, "review"));
        assert.match(review.text, /ida@example\.org.*North Yard.*21.*SUMMER/);
        assert.match((await review.submit("finish")).url, /\/done$/);
        assert.equal(await client.app.services.depots.stockOf("north"), 19);
      }));

    it("opens Bugzooky's tables, and finishes a report from the review that was left open", () =>
      withSample("bugzooky", async ({ client, browserOf, tabs: { review } }) => {
        const browser = browserOf(review);
        assert.match((await browser.get("/bugs/1")).text, /clue\.txt.*Jinkies/);
        assert.equal((await browser.get("/attachment/1/0")).html, fileOf("clue.txt").content);
        assert.equal((await browser.post(review.url, { ...review.hidden, finish: "" })).url, "/bugs/5");
        assert.equal((await browser.get("/attachment/5/0")).html, fileOf("room.png").content);
        assert.match((await browser.get("/bugs?q=glasses")).text, /Another bug!/);
        const login = { username: "fred", password: "fred" };
        assert.match((await client.submit("/bugzooky/Login.action", "login", login)).url, /BugList/);
      }));
  });
}
