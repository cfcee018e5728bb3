import assert from "node:assert/strict";
import { action, field, interceptor, json, wizard } from "awning";
import { sweepRuns } from "#platform/wizards/sweep.js";
import { exporting } from "../support/exporting.js";
import { describeWizard } from "./apps.js";
import { beside, fileOf, later, pageOf, PERMIT, rowsOf, SMALL_PARTY, submitted } from "./support.js";

const HOUR = 3600_000;
const ADA = { name: "Ada Secret", kind: "person" };

const login = action({
  url: "/login",
  fields: { user: field.string() },
  events: { enter: ({ form, session }) => (form.user ? session.renew(form.user) : session.end(), json("ok")) },
});
const files = { "actions/login.js": exporting(login) };

describeWizard("a run over time", (start) => {
  it("is nobody else's, before or after its first post", async () => {
    const client = await start();
    const stranger = client.another();
    await stranger.get("/permit");
    const first = await client.get("/permit");
    assert.notEqual((await stranger.get(first.url)).url, first.url);
    assert.equal((await stranger.post(first.url, { next: "", ...ADA })).status, 404);
    await first.submit("next", ADA);
    for (const other of [stranger, client.another()]) {
      for (const page of [await other.get(first.url), await other.post(first.url, { cancel: "" })]) {
        assert.equal(page.status, 404);
        assert.doesNotMatch(page.html, /Secret/);
        assert.equal(pageOf(await page.follow("Start again")), "applicant");
      }
    }
    assert.equal((await client.get(first.url)).input("name"), "Ada Secret");
  });

  it("survives a restart and a login, and is out of reach after a logout", async () => {
    const client = await start(PERMIT, { files });
    const party = await client.submit("/permit", "next", ADA);
    const restarted = await client.restart();
    await restarted.post("/login", { user: "ada" });
    const review = await restarted.submit(party.url, "next", { day: "2026-03-01", guests: 5 });
    assert.match(review.text, /Ada Secret/);
    await restarted.post("/login", {});
    assert.equal((await restarted.get(review.url)).status, 404);
    await restarted.post("/login", { user: "grace" });
    assert.equal((await restarted.get(review.url)).status, 404);
    await restarted.post("/login", { user: "ada" });
    assert.equal(pageOf(await restarted.submit(review.url, "finish")), "done");
  });

  it("offers a post again, with its file, after the login that interrupted it", async () => {
    const guard = interceptor({
      name: "guard",
      stages: ["actionResolution"],
      appliesTo: ({ meta }) => meta.private === true,
      intercept: async ({ session, returnPath }, proceed) => (session.user ? proceed() : json(await returnPath())),
    });
    const client = await start(`${PERMIT}meta: { private: true }`, { files, extensions: [guard] });
    await client.post("/login", { user: "ada" });
    const party = await client.submit("/permit", "next", ADA);
    await later(13 * HOUR, async () => {
      const { json: path } = await party.submit("next", { day: "2026-03-01", guests: 7, map: fileOf("map.txt") });
      await client.post("/login", { user: "ada" });
      await (await (await client.get(path)).submit("next")).submit("finish");
    });
    const [{ guests, map }] = await submitted(client);
    assert.deepEqual([guests, map?.name], [7, "map.txt"]);
  });

  it("resumes on another device by the saved link, which costs the first device nothing", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", ADA);
    const link = new URL((await party.submit("save", { guests: "twen" })).find(".wizard-link a").getAttribute("href"))
      .pathname;
    const rows = await rowsOf(client, "awning_runs");
    const [scanner, phone] = [client.another(), client.another()];
    await scanner.get(link);
    const resumed = await phone.get(link);
    assert.deepEqual([pageOf(resumed), resumed.input("guests")], ["party", "twen"]);
    assert.deepEqual(await rowsOf(client, "awning_runs"), rows);
    assert.equal((await client.get(party.url)).input("guests"), "twen");
    for (const url of [resumed.url, `${link}x`, `${link.replace("resume/", "")}/party`]) {
      assert.equal((await scanner.get(url)).status, 404);
    }
    await (await resumed.submit("next", { day: "2026-03-01", guests: 20 })).submit("finish");
    assert.equal(pageOf(await party.submit("next")), "done");
    assert.match((await scanner.get(link)).text, /already been sent/);
  });

  it("says that it has expired, before and after the sweep, and offers a new start", async () => {
    const client = await start(`${PERMIT}expires: 1h`);
    const party = await client.submit("/permit", "next", ADA);
    await later(0.9 * HOUR, () => party.submit("next", { guests: 5 }));
    assert.equal((await later(1.5 * HOUR, () => client.get(party.url))).status, 200);
    await later(2 * HOUR, async () => {
      const before = await party.submit("next");
      await sweepRuns(client.app.runtime.store, Date.now());
      assert.deepEqual(await rowsOf(client, "awning_runs"), []);
      for (const page of [before, await client.get(party.url)]) {
        assert.deepEqual([page.status, page.title], [410, "This form has expired – Apply for a street party permit"]);
        assert.equal((await page.follow("Start again")).input("name"), "");
      }
    });
  });

  it("ends with an anonymous session, but a first page that outlived its session is not lost", async () => {
    const client = await start();
    const [party, first] = [await client.submit("/permit", "next", ADA), await client.get("/permit")];
    await later(13 * HOUR, async () => {
      assert.equal((await client.get(party.url)).status, 410);
      const next = await first.submit("next", { name: "Slow", kind: "person" });
      assert.equal((await client.get(beside(next, "applicant"))).input("name"), "Slow");
    });
  });

  const COOKIES = {
    "its cookie is still there": () => {},
    "its cookie is gone": (client) => client.cookies.clear(),
    "another tab has begun a new one": (client) => client.get("/permit"),
  };
  const SAME_SITE = { headers: { "sec-fetch-site": "same-origin" } };
  for (const [state, arrange] of Object.entries(COOKIES)) {
    it(`takes a post that was written for longer than the session, when ${state}`, async () => {
      const client = await start();
      const party = await client.submit("/permit", "next", ADA);
      await later(13 * HOUR, async () => {
        await arrange(client);
        const wrong = await party.submit("next", { guests: 7, map: fileOf("map.txt") }, SAME_SITE);
        assert.deepEqual([wrong.status, wrong.input("guests")], [422, "7"]);
        assert.equal((await client.get(party.url)).input("guests"), "7");
        await (await wrong.submit("next", { day: "2026-03-01" })).submit("finish");
      });
      const [{ name, guests, map }] = await submitted(client);
      assert.deepEqual([name, guests, map.name], ["Ada Secret", 7, "map.txt"]);
    });

    it(`keeps such a post in a user's run until the login, and shows nothing else, when ${state}`, async () => {
      const client = await start(PERMIT, { files });
      await client.post("/login", { user: "ada" });
      const party = await client.submit("/permit", "next", ADA);
      await later(13 * HOUR, async () => {
        await arrange(client);
        let asked = await party.submit("next", { day: "2026-03-01", guests: 7, map: fileOf("map.txt") }, SAME_SITE);
        for (const button of ["cancel", "save", "next"]) {
          asked = await asked.submit(button, {}, SAME_SITE);
          assert.deepEqual([asked.status, asked.input("guests")], [403, "7"]);
          assert.match(asked.errors[0].message, /Sign in again/);
        }
        assert.equal((await client.get(beside(party, "applicant"))).status, 404);
        await client.post("/login", { user: "ada" }, SAME_SITE);
        assert.equal((await client.get(party.url)).input("guests"), "7");
        await (await asked.submit("next", {}, SAME_SITE)).submit("finish");
      });
      const [{ guests, map }] = await submitted(client);
      assert.deepEqual([guests, map.name], [7, "map.txt"]);
    });
  }

  it("can be finished from a review that outlived the session", async () => {
    const client = await start();
    const review = await client.walk("/permit", SMALL_PARTY, { until: "review" });
    assert.equal(pageOf(await later(13 * HOUR, () => review.submit("finish"))), "done");
  });

  it("stays closed to its URL alone, to a page key that is early or another run's, and to an ended session", async () => {
    const client = await start(PERMIT, { files });
    const [party, another] = [await client.submit("/permit", "next", ADA), await client.get("/permit")];
    const statusFor = async (who, _pageKey) =>
      (await who.post(party.url, { back: "", guests: "9", _pageKey }, SAME_SITE)).status;
    assert.equal(await statusFor(client.another(), party.input("_pageKey")), 404);
    const copy = client.another();
    for (const [name, value] of client.cookies) copy.cookies.set(name, value);
    await client.post("/login", {});
    assert.equal(await statusFor(copy, ""), 410);
    await later(13 * HOUR, async () => {
      for (const key of ["", another.input("_pageKey")]) assert.equal(await statusFor(client.another(), key), 404);
    });
  });

  it("shows the text of a post that came after the run had expired", async () => {
    const client = await start(`${PERMIT}expires: 1h`);
    const company = await client.submit("/permit", "next", { name: "Ada", kind: "company" });
    const late = await later(2 * HOUR, () => company.submit("next", { companyNumber: "<b>123" }));
    assert.deepEqual([late.status, late.find(".wizard-answers bdi").text], [410, "<b>123"]);
  });

  it("starts afresh from a start link that another program has followed", async () => {
    const client = await start();
    const { url } = await client.another().get("/permit");
    for (const visit of ["with no cookie", "with one"]) {
      const first = await client.get(url);
      assert.equal(pageOf(await first.submit("next", ADA)), "party", visit);
    }
    // A program that keeps no cookies must arrive too, at a URL that works in the browser.
    let page = { headers: { location: "/permit" } };
    let last;
    for (let hops = 0; hops < 5 && page.headers.location; hops++)
      page = await client.another().get((last = page.headers.location), { follow: false });
    assert.deepEqual([page.status, page.title], [200, "Who is applying? – Apply for a street party permit"]);
    assert.equal(pageOf(await client.another().submit(last, "next", ADA)), "party");
  });

  it("loads again with the query of such a link, until something has been posted", async () => {
    const load = ({ request }) => ({ answers: { name: request.param("name") } });
    const client = await start(wizard({ load, steps: { who: { fields: { name: field.string() } } } }));
    const followed = await client.get("/permit?name=Ada");
    assert.equal((await client.another().get(followed.url)).input("name"), "Ada");
    await followed.submit("next");
    assert.equal((await client.another().get(followed.url)).status, 404);
  });

  it("asks before the Cancel button deletes anything, and keeps what was typed", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", ADA);
    const question = await party.submit("Cancel and delete my answers", { guests: "twen" });
    assert.equal((await question.follow("No, keep my answers")).input("guests"), "twen");
    assert.equal(pageOf(await question.submit("Yes, delete my answers")), "cancelled");
    assert.doesNotMatch(JSON.stringify(await rowsOf(client, "awning_runs")), /Secret/);
  });

  it("can be cancelled although the application has a view named wizard-cancel", async () => {
    const client = await start(PERMIT, { files: { "views/wizard-cancel.liquid": "Something else" } });
    const question = await (await client.submit("/permit", "next", ADA)).submit("Cancel and delete my answers");
    assert.equal(pageOf(await question.submit("Yes, delete my answers")), "cancelled");
  });

  it("lets no browser store its pages or its files", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", ADA);
    const wrong = await party.submit("next", { map: fileOf("map.txt") });
    const review = await wrong.submit("next", { day: "2026-03-01", guests: 5 });
    for (const page of [party, wrong, review, await review.follow("map.txt")])
      assert.match(page.headers["cache-control"], /no-store/);
  });

  it("is erased by cancel, and cannot be revived from a stale page", async () => {
    const client = await start();
    const review = await client.walk("/permit", { ...SMALL_PARTY, ...ADA }, { until: "review" });
    assert.match((await review.submit("cancel")).text, /answers were deleted/);
    assert.equal((await review.submit("finish")).status, 410);
    assert.doesNotMatch(JSON.stringify(await rowsOf(client, "awning_runs")), /Secret/);
  });

  it("is refused past the session's limit, and none of the others is dropped", async () => {
    const client = await start(PERMIT, { config: { limits: { runsPerSession: 2 } } });
    for (let count = 0; count < 2; count++) await client.submit("/permit", "next", ADA);
    const third = await client.get("/permit");
    const refused = await third.submit("next", ADA);
    assert.deepEqual(
      [refused.status, refused.findAll(".wizard li a").length, refused.input("name")],
      [429, 2, ADA.name],
    );
    await (await refused.follow("The form that is kept")).submit("cancel");
    assert.equal(pageOf(await third.submit("next", ADA)), "party");
  });
});
