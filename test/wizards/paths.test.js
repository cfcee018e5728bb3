import assert from "node:assert/strict";
import { describeWizard } from "./apps.js";
import { beside, errorsOf, pageOf, PERMIT, reviewed, rowsOf, SMALL_PARTY, submitted } from "./support.js";

const COMPANY = { ...SMALL_PARTY, kind: "company", companyNumber: "01234567" };

describeWizard("a wizard's path", (start) => {
  it("leads from one YAML file to a stored submission with a reference", async () => {
    const client = await start();
    const done = await client.walk("/permit", COMPANY);
    assert.equal(pageOf(done), "done");
    assert.deepEqual(await submitted(client), [{ ...COMPANY, map: null }]);
    assert.equal(done.find(".wizard-reference").text, (await rowsOf(client, "awning_submissions"))[0].id);
  });

  it("writes no row until the first post", async () => {
    const client = await start();
    const first = await client.get("/permit");
    assert.deepEqual([pageOf(first), first.buttons[0]], ["applicant", "next"]);
    assert.deepEqual([await rowsOf(client, "awning_runs"), await rowsOf(client, "awning_sessions")], [[], []]);
    await Promise.all([1, 2].map(() => first.submit("next", { name: "Ada", kind: "person" })));
    assert.equal((await rowsOf(client, "awning_runs")).length, 1);
  });

  it("refuses a wrong post with its text kept, and redirects after a right one", async () => {
    const client = await start();
    const wrong = await client.submit("/permit", "next", { name: "<Ada>" });
    assert.deepEqual([wrong.status, errorsOf(wrong), wrong.input("name")], [422, ["kind"], "<Ada>"]);
    assert.equal((await client.get(wrong.url)).input("name"), "<Ada>");
    assert.deepEqual(
      (await wrong.submit("next", { kind: "person" })).redirects.map(({ status }) => status),
      [303],
    );
  });

  it("redirects a page past the first unanswered step, or off the path, for posts too", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", { name: "Ada", kind: "person" });
    for (const page of ["company", "stewards", "review", "done", "nowhere", ""]) {
      assert.equal(pageOf(await client.get(beside(party, page))), "party", page);
      assert.equal(pageOf(await client.post(beside(party, page), { finish: "", companyNumber: "01234567" })), "party");
    }
    assert.deepEqual(await submitted(client), []);
    const applicant = await party.submit("back");
    assert.equal((await applicant.submit("next", { kind: "company" })).input("companyNumber"), "");
  });

  it("takes only a step's own fields from a post", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", { name: "Ada", kind: "person" });
    const review = await client.post(party.url, { next: "", day: "2026-03-01", guests: "20", name: "Mallory" });
    await review.submit("finish");
    assert.equal((await submitted(client))[0].name, "Ada");
  });

  it("stops at an end page, which only back can leave", async () => {
    const client = await start();
    const end = await client.walk("/permit", { ...SMALL_PARTY, guests: 501 });
    assert.deepEqual([pageOf(end), end.buttons], ["tooBig", ["back", "cancel"]]);
    for (const page of ["tooBig", "review", "stewards"]) {
      assert.equal(pageOf(await client.post(beside(end, page), { finish: "" })), "tooBig");
    }
    assert.equal(pageOf(await (await end.submit("back")).submit("next", { guests: 5 })), "review");
  });

  it("keeps half-typed text on back, and asks for that step again", async () => {
    const client = await start();
    const review = await client.walk("/permit", COMPANY, { until: "review" });
    const party = await review.submit("back");
    const company = await party.submit("back", { guests: "about twen" });
    assert.deepEqual([company.status, pageOf(company)], [200, "company"]);
    const again = await client.get(review.url);
    assert.deepEqual([pageOf(again), again.input("guests"), again.errors], ["party", "about twen", []]);
  });

  it("leaves a step answered when back changes nothing, or is pressed with no form", async () => {
    const client = await start();
    const review = await client.walk("/permit", COMPANY, { until: "review" });
    await (await review.submit("back")).submit("back");
    await client.post(beside(review, "party"), { back: "" });
    assert.equal(pageOf(await review.submit("finish")), "done");
  });

  it("returns from a change to the review, by way of the steps that it opened", async () => {
    const client = await start();
    const review = await client.walk("/permit", SMALL_PARTY, { until: "review" });
    assert.equal(pageOf(await (await review.follow("Change Name")).submit("next", { name: "Grace" })), "review");
    const company = await (await review.follow("Change Kind")).submit("next", { kind: "company" });
    assert.equal(pageOf(company), "company");
    assert.equal(pageOf(await company.submit("next", { companyNumber: "01234567" })), "review");
  });

  it("still returns to the review after going back from an end page that a change led to", async () => {
    const client = await start(PERMIT.replace("guests > 50\n", "guests > 5\n"));
    const review = await client.walk(
      "/permit",
      { ...SMALL_PARTY, stewards: [{ stewardName: "A" }] },
      { until: "review" },
    );
    const end = await (await review.follow("Change Guests")).submit("next", { guests: 600 });
    assert.equal(pageOf(await (await end.submit("back")).submit("next", { guests: 30 })), "review");
  });

  it("hides an abandoned branch from the review, conditions and the submission, and brings it back", async () => {
    const text = { type: "string", required: true };
    const client = await start({
      steps: {
        first: { fields: { kind: text } },
        second: { when: 'kind == "a"', fields: { detail: text } },
        third: { when: 'detail == "x"', fields: { more: text } },
      },
    });
    const review = await client.walk("/permit", { kind: "a", detail: "x", more: "y" }, { until: "review" });
    const change = async (kind) => (await review.follow("Change Kind")).submit("next", { kind });
    assert.deepEqual(reviewed(await change("b")), [["kind", "b"]]);
    assert.deepEqual(reviewed(await change("a")), reviewed(review));
    await (await change("b")).submit("finish");
    assert.deepEqual(await submitted(client), [{ kind: "b" }]);
  });

  it("clears boxes that are all unticked, even without the form's hidden inputs", async () => {
    const fields = {
      extras: { type: "list", item: { type: "enum", values: ["tent", "stage"] } },
      loud: { type: "boolean", default: true },
    };
    const client = await start({ steps: { first: { fields } } });
    const review = await client.submit("/permit", "next", { extras: ["tent", "stage"] });
    assert.deepEqual(reviewed(review), [
      ["extras", "tent stage"],
      ["loud", "Yes"],
    ]);
    await (await client.post(beside(review, "first"), { next: "" })).submit("finish");
    assert.deepEqual(await submitted(client), [{ extras: [], loud: false }]);
  });

  it("asks a field only while its when holds, and reopens its step when it comes to", async () => {
    const client = await start({
      steps: {
        first: { fields: { age: { type: "integer", required: true } } },
        second: { fields: { job: { type: "string", required: true, when: "age >= 18" }, note: { type: "string" } } },
      },
    });
    const second = await client.submit("/permit", "next", { age: 10 });
    assert.equal(second.findAll("[name=job]").length, 0);
    const review = await second.submit("next");
    const change = async (age) => (await review.follow("Change Age")).submit("next", { age });
    await (await change(30)).submit("next", { job: "Baker" });
    await (await (await change(10)).follow("Change Note")).submit("next", { note: "Hello" });
    assert.equal((await change(30)).input("job"), "Baker");
    await (await change(10)).submit("finish");
    assert.deepEqual(await submitted(client), [{ age: 10, note: "Hello" }]);
  });

  it("requires a follow-up on the same page only when its cause is chosen", async () => {
    const fields = { pet: { type: "boolean" }, legs: { type: "integer", required: true, when: "pet" } };
    const client = await start({ steps: { first: { fields } } });
    const wrong = await client.submit("/permit", "next", { pet: true });
    assert.deepEqual(errorsOf(wrong), ["legs"]);
    await (await wrong.submit("next", { pet: false, legs: "many" })).submit("finish");
    assert.deepEqual(await submitted(client), [{ pet: false }]);
  });

  it("compares a field with an earlier answer, and again at the finish", async () => {
    const price = { type: "decimal", required: true };
    const client = await start({
      steps: { first: { fields: { price } }, second: { fields: { paid: { ...price, expression: "this <= price" } } } },
    });
    const wrong = await client.walk("/permit", { price: "9.50", paid: "10.00" });
    assert.deepEqual(errorsOf(wrong), ["paid"]);
    const review = await wrong.submit("next", { paid: "9.5" });
    const lowered = await (await review.follow("Change Price")).submit("next", { price: "5" });
    assert.deepEqual(errorsOf(await lowered.submit("finish")), ["paid"]);
  });

  it("keeps two tabs apart, and takes a stale page's post for the step that drew it", async () => {
    const client = await start();
    const [one, two] = [await client.get("/permit"), await client.get("/permit")];
    await client.walk(one.url, SMALL_PARTY, { until: "review" });
    await client.walk(two.url, COMPANY);
    assert.equal(pageOf(await one.submit("next", { name: "Grace", kind: "person" })), "party");
    await (await client.get(beside(one, "review"))).submit("finish");
    assert.deepEqual(
      (await submitted(client)).map(({ name, kind }) => `${name} ${kind}`),
      ["Ada company", "Grace person"],
    );
  });

  it("shows the review again when the answers changed after it was drawn", async () => {
    const client = await start();
    const stale = await client.walk("/permit", SMALL_PARTY, { until: "review" });
    await (await stale.follow("Change Guests")).submit("next", { guests: 21 });
    const again = await stale.submit("finish");
    assert.match(again.text, /Your answers changed.*Guests 21/);
    assert.deepEqual(await submitted(client), []);
    assert.equal(pageOf(await again.submit("finish")), "done");
  });

  it("lets a step be named like a page, and two branches ask for one name", async () => {
    const name = { type: "string", required: true };
    const client = await start({
      steps: {
        review: { fields: { isFirm: { type: "boolean" } } },
        done: { when: "isFirm", fields: { name } },
        constructor: { when: "isFirm == false", fields: { name } },
      },
    });
    assert.equal(pageOf(await client.walk("/permit", { isFirm: false, name: "Ada" })), "_done");
    assert.deepEqual(await submitted(client), [{ isFirm: false, name: "Ada" }]);
  });

  it("answers a JSON client's wrong post with its errors", async () => {
    const client = await start();
    const { url } = await client.get("/permit");
    const wrong = await client.json(url, { name: "Ada" });
    assert.deepEqual([wrong.status, wrong.json.errors.map(({ field }) => field)], [422, ["kind"]]);
    assert.equal(pageOf(await client.json(url, { name: "Ada", kind: "person" })), "party");
  });

  it("checks fields live by the same rules, and stores nothing", async () => {
    const client = await start();
    const first = await client.get("/permit");
    const { json } = await client.post(first.url, { _eventName: "_check", name: "x".repeat(81), kind: "person" });
    assert.deepEqual(await rowsOf(client, "awning_runs"), []);
    assert.deepEqual(json.errors, (await first.submit("next", { name: "x".repeat(81), kind: "person" })).errors);
  });
});
