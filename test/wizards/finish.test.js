import assert from "node:assert/strict";
import { exceptionHandler, field, finisher, json, redirect, StoreUnavailable, wizard } from "awning";
import { describeWizard } from "./apps.js";
import { errorsOf, pageOf, PERMIT, rowsOf, SMALL_PARTY, submitted } from "./support.js";

const twenty = (press) => Promise.all(Array.from({ length: 20 }, press));

function registration(settings, account = {}) {
  return wizard({
    steps: {
      account: { fields: { user: field.object({ name: field.string({ required: true }) }) }, ...account },
      secret: {
        fields: {
          user: field.object({ password: field.password({ required: true }) }),
          again: field.password({ required: true, expression: "this == user.password" }),
        },
      },
    },
    ...settings,
  });
}

const PASSWORDS = { "user.password": "open sesame", again: "open sesame" };
const toLastStep = (client) => client.submit("/permit", "next", { "user.name": "ada" });

describeWizard("finishing a wizard", (start) => {
  it("runs the finisher once for twenty posts at once, which all reach one confirmation", async () => {
    const calls = [];
    const own = finisher({ name: "own", finish: async ({ answers }) => void calls.push(await answers.name) });
    const client = await start(PERMIT.replace("finish: store", "finish: [own, store]"), { extensions: [own] });
    const review = await client.walk("/permit", SMALL_PARTY, { until: "review" });
    const pages = await twenty(() => review.submit("finish"));
    assert.deepEqual([calls, (await submitted(client)).length], [["Ada"], 1]);
    assert.equal(new Set(pages.map((page) => `${page.status} ${page.url} ${page.text}`)).size, 1);
    assert.equal(pageOf(await client.get(review.url)), "done");
  });

  it("sends all twenty to the finisher's own redirect, even when it signs the person in", async () => {
    const seen = [];
    const finish = ({ answers, session }) => (seen.push(answers), session.renew("ada"), redirect("/welcome"));
    const client = await start(registration({ review: false, finish }));
    const last = await toLastStep(client);
    const pages = await twenty(() => last.submit("finish", PASSWORDS));
    assert.deepEqual([...new Set(pages.map(({ url }) => url))], ["/welcome"]);
    assert.deepEqual(seen, [{ user: { name: "ada", password: "open sesame" }, again: "open sesame" }]);
  });

  it("shows the confirmation after a finisher that ends the session", async () => {
    const client = await start(registration({ review: false, finish: ({ session }) => session.end() }));
    const done = await (await toLastStep(client)).submit("finish", PASSWORDS);
    assert.deepEqual([done.status, pageOf(done)], [200, "done"]);
  });

  it("says on a button that it submits, when its step may turn out to be the last", async () => {
    const fields = (name) => ({ [name]: { type: "string" } });
    const steps = { one: { fields: fields("a") }, two: { fields: fields("b") }, three: { when: 'b == "x"' } };
    const one = await (await start({ review: false, steps })).get("/permit");
    const two = await one.submit("Continue");
    assert.equal(pageOf(await two.submit("Submit", { b: "x" })), "three");
    assert.equal(pageOf(await two.submit("Submit", { b: "y" })), "done");
  });

  it("finishes by next too on the last step, when there is no review", async () => {
    const client = await start(registration({ review: false }));
    const last = await toLastStep(client);
    assert.equal(pageOf(await client.post(last.url, { next: "", ...PASSWORDS })), "done");
  });

  it("commits nothing when the finisher throws, and keeps everything for another try", async () => {
    let isBroken = true;
    const fail = ({ session }) => {
      session.set("registered", true);
      if (isBroken) throw new Error("The registry is down");
    };
    const client = await start(registration({ review: false, finish: ["store", fail] }));
    const failed = await (await toLastStep(client)).submit("finish", PASSWORDS);
    assert.deepEqual([failed.status, await submitted(client)], [500, []]);
    assert.match(failed.text, /nothing was sent/);
    assert.doesNotMatch(failed.text + JSON.stringify(await rowsOf(client, "awning_sessions")), /registry|registered/);
    assert.equal(client.logged.find(({ level }) => level === "error").err.message, "The registry is down");
    isBroken = false;
    assert.equal(pageOf(await failed.submit("finish")), "done");
    assert.deepEqual(await submitted(client), [{ user: { name: "ada" } }]);
  });

  it("leaves a finisher's error to the application's handler for it", async () => {
    const handler = exceptionHandler({ handles: RangeError, handle: () => json("handled", { status: 409 }) });
    const client = await start(registration({ finish: () => [].with(1) }), { extensions: [handler] });
    const page = await (await (await toLastStep(client)).submit("next", PASSWORDS)).submit("finish");
    assert.deepEqual([page.status, page.json], [409, "handled"]);
  });

  it("undoes a finisher that adds a field error, and goes to that field's step", async () => {
    const refuse = ({ answers, errors }) => void (answers.user.name === "ada" && errors.add("user.name", "Taken."));
    const client = await start(registration({ finish: ["store", refuse] }));
    const back = await (await (await toLastStep(client)).submit("next", PASSWORDS)).submit("finish");
    assert.deepEqual([pageOf(back), errorsOf(back), back.input("user.name")], ["account", ["user.name"], "ada"]);
    assert.deepEqual(await submitted(client), []);
    await (await back.submit("next", { "user.name": "grace" })).submit("finish");
    assert.deepEqual(await submitted(client), [{ user: { name: "grace" } }]);
  });

  it("takes an error to the item of a repeated step, and shows one with no field on the review", async () => {
    let name = "pets[1].pet";
    const steps = { pets: { repeat: true, fields: { pet: field.string() } } };
    const client = await start(
      wizard({ steps, finish: ({ errors }) => (name ? errors.add(name, "No cats.") : errors.addGlobal("Closed.")) }),
    );
    const back = await client.walk("/permit", { pets: [{ pet: "dog" }, { pet: "cat" }] });
    assert.deepEqual([errorsOf(back), back.input("pet")], [["pet"], "cat"]);
    name = undefined;
    const refused = await (await back.submit("next", { pet: "fish" })).submit("finish");
    assert.deepEqual([refused.status, pageOf(refused), refused.errors[0].message], [422, "review", "Closed."]);
  });

  it("runs every step's check again", async () => {
    const taken = new Set();
    const check = async ({ form, errors }) =>
      void ((await taken.has(form.user.name)) && errors.add("user.name", "Taken."));
    const client = await start(registration({}, { check }));
    const review = await (await toLastStep(client)).submit("next", PASSWORDS);
    taken.add("ada");
    const back = await review.submit("finish");
    assert.deepEqual([pageOf(back), errorsOf(back), await submitted(client)], ["account", ["user.name"], []]);
  });

  it("runs a single-use check again only when an answer that it vouches for changes", async () => {
    const used = [];
    const run = ({ form, answers }) => void used.push(`${answers.phone} ${form.code}`);
    const steps = {
      phone: { fields: { phone: field.string(), name: field.string() } },
      code: { fields: { code: field.string() }, check: { run, singleUse: ["phone"] } },
    };
    const client = await start(wizard({ steps }));
    const review = await client.walk("/permit", { phone: "1", code: "A" }, { until: "review" });
    const change = async (values) =>
      (await review.follow(`Change ${values.code ? "Code" : "Phone"}`)).submit("next", values);
    await change({ code: "A" });
    await change({ code: "B" });
    await (await change({ name: "Ada" })).submit("finish");
    assert.deepEqual(used, ["1 A", "1 B"]);
    const second = await client.walk("/permit", { phone: "2", code: "C" }, { until: "review" });
    await (await (await second.follow("Change Phone")).submit("next", { phone: "3" })).submit("finish");
    assert.deepEqual(used.slice(2), ["2 C", "3 C"]);
  });

  it("encrypts passwords at rest, never shows them, and erases them at the end", async () => {
    const client = await start(registration({}));
    const everything = async () =>
      JSON.stringify([await rowsOf(client, "awning_runs"), await rowsOf(client, "awning_submissions")]);
    const wrong = await (await toLastStep(client)).submit("next", { ...PASSWORDS, again: "open says me" });
    assert.doesNotMatch(wrong.html + (await everything()), /open s/);
    assert.deepEqual(errorsOf(await wrong.submit("next")), ["user.password", "again"]);
    const review = await wrong.submit("next", PASSWORDS);
    const revisited = await review.submit("back");
    assert.doesNotMatch(review.html + revisited.html + (await everything()), /open s/);
    assert.match(await everything(), /secrets/);
    await (await revisited.submit("next")).submit("finish");
    assert.doesNotMatch(await everything(), /secrets|open s/);
  });

  it("offers a step again, with its text, while the database is away", async () => {
    const client = await start();
    const party = await client.submit("/permit", "next", { name: "Ada", kind: "person" });
    const { store } = client.app.runtime;
    const { run } = store;
    store.run = () => Promise.reject(new StoreUnavailable("Gone"));
    const offered = await party.submit("next", { day: "2026-03-01", guests: 20 });
    assert.deepEqual([offered.status, offered.input("guests")], [503, "20"]);
    const sameSite = { headers: { "sec-fetch-site": "same-origin" } };
    const form = { next: "", guests: "1", _sourcePage: party.input("_sourcePage") };
    const strangers = await client.another().post(party.url, form, sameSite);
    assert.deepEqual([strangers.input("_pageKey"), offered.input("_pageKey")], ["", party.input("_pageKey")]);
    store.run = run;
    assert.equal(pageOf(await offered.submit("next")), "review");
  });
});
