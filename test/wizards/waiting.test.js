import assert from "node:assert/strict";
import { converter, field, interceptor, service, wizard } from "awning";
import { gate, times } from "../store/stores.js";
import { describeWizard } from "./apps.js";
import { beside, errorsOf, fileOf, pageOf, rowsOf, submitted } from "./support.js";

// More than a pool of connections to PostgreSQL has.
const CROWD = 12;

const files = {
  "migrations/001-notes.js": `export async function up(db) {
    await db.schema.createTable("notes").addColumn("text", "text").execute();
  }`,
};
const notes = service({
  name: "notes",
  create: ({ db }) => ({
    add: (text) => db.insertInto("notes").values({ text }).execute(),
    read: () => db.selectFrom("notes").selectAll().execute(),
  }),
});
const notesOf = async (client) => (await rowsOf(client, "notes")).map(({ text }) => text).sort();
const asking = (name, more) => ({ fields: { [name]: field.string() }, ...more });

/** `wait()` stops its callers until `open()`. `full` resolves once `count` of them are inside. */
function waitingRoom(count = 1) {
  const [full, door] = [gate(), gate()];
  const room = { full, open: door.open, entered: 0 };
  room.wait = () => (++room.entered === count && full.open(), door);
  return room;
}

describeWizard("a wizard whose own code waits", (startWizard) => {
  const start = (definition, more = [], options = {}) =>
    startWizard(wizard(definition), { files, extensions: [notes, ...more], ...options });

  const audit = interceptor({
    name: "audit",
    stages: ["eventHandling"],
    async intercept({ services, request, event }, proceed) {
      if (request.method !== "POST") return proceed();
      await services.notes.add(`before ${event}`);
      const resolution = await proceed();
      await services.notes.add(`after ${event}`);
      if (request.header("x-fail")) throw new Error("The audit failed");
      return resolution;
    },
  });
  const FAILING = { headers: { "x-fail": "1" } };

  const PLACES = {
    "a check": (wait) => [{ check: wait }],
    "a single-use check": (wait) => [{ check: { run: wait, singleUse: true } }],
    options: (wait) => [{ options: { a: async (context) => (await wait(context), ["slow", "quick"]) } }],
    "a converter": (wait) => {
      const convert = async (a, { services }) => (await wait({ form: { a }, services }), a);
      return [{ fields: { a: field.of(converter({ name: "slow", convert })) } }];
    },
    "the model of a refused post": (wait) => [{ check: ({ errors }) => errors.addGlobal("No."), model: wait }],
  };
  for (const [place, define] of Object.entries(PLACES)) {
    it(`answers others while ${place} waits, after it and an interceptor have written`, async () => {
      const room = waitingRoom(CROWD);
      const wait = async ({ form, services }) => {
        if (form.a !== "slow") return;
        await services.notes.add("waiting");
        await room.wait();
      };
      const client = await start({ steps: { a: asking("a", ...define(wait)), b: asking("b") } }, [audit]);
      const slow = times(CROWD, () => client.another().submit("/permit", "next", { a: "slow" }));
      await room.full;
      const quick = await client.submit("/permit", "next", { a: "quick" });
      room.open();
      const expected = place.includes("refused") ? "422 a" : "200 b";
      const answers = [quick, ...(await slow)].map((page) => `${page.status} ${pageOf(page)}`);
      assert.deepEqual([...new Set(answers)], [expected]);
    });
  }

  it("answers others while finishers wait before their first query", async () => {
    const room = waitingRoom(CROWD);
    const wait = ({ answers }) => answers.a === "slow" && room.wait();
    const client = await start({ steps: { a: asking("a") }, finish: [wait, "store"] }, [audit]);
    const slow = times(CROWD, () => client.another().walk("/permit", { a: "slow" }));
    await room.full;
    assert.equal(pageOf(await client.walk("/permit", { a: "quick" })), "done");
    room.open();
    await slow;
    assert.equal((await submitted(client)).length, CROWD + 1);
  });

  it("keeps both posts when another tab changes the run during a check, and checks against the change", async () => {
    const room = waitingRoom();
    const seen = [];
    const check = ({ answers, messages }) => (seen.push(answers.a), messages.add("Checked."), room.wait());
    const b = { fields: { b: field.string(), scan: field.file() }, check };
    const client = await start({ steps: { a: asking("a"), b } });
    const second = await client.submit("/permit", "next", { a: "old" });
    const slow = second.submit("next", { b: "typed", scan: fileOf("scan.txt") });
    await room.full;
    await client.submit(beside(second, "a"), "next", { a: "new" });
    room.open();
    const review = await slow;
    assert.deepEqual([seen, review.text.match(/Checked/g).length], [["old", "new"], 1]);
    assert.equal((await rowsOf(client, "awning_files")).length, 1);
    await review.submit("finish");
    const [{ a, b: typed, scan }] = await submitted(client);
    assert.deepEqual([a, typed, scan.name], ["new", "typed", "scan.txt"]);
  });

  it("keeps the text when the other tab has made the step unreachable meanwhile", async () => {
    const room = waitingRoom();
    const client = await start({ steps: { a: asking("a"), b: asking("b", { check: room.wait }) } });
    const second = await client.submit("/permit", "next", { a: "old" });
    const slow = second.submit("next", { b: "typed" });
    await room.full;
    await client.submit(beside(second, "a"), "save", { a: "half" });
    room.open();
    const first = await slow;
    assert.deepEqual([first.input("a"), (await first.submit("next")).input("b")], ["half", "typed"]);
  });

  it("keeps the text when the other tab has left the step's branch meanwhile", async () => {
    const room = waitingRoom();
    const steps = { a: asking("a"), b: asking("b", { when: 'a == "yes"', check: room.wait }) };
    const client = await start({ steps });
    const second = await client.submit("/permit", "next", { a: "yes" });
    const slow = second.submit("next", { b: "typed" });
    await room.full;
    await client.submit(beside(second, "a"), "next", { a: "no" });
    room.open();
    assert.equal(pageOf(await slow), "review");
    assert.equal((await client.submit(beside(second, "a"), "next", { a: "yes" })).input("b"), "typed");
  });

  it("adds every item of many posts that were checked at the same time", async () => {
    const room = waitingRoom(6);
    const client = await start({ steps: { list: asking("a", { repeat: true, check: room.wait }) } });
    const empty = await client.get("/permit");
    const posts = times(6, (index) => empty.submit("add", { a: `item ${index}` }));
    await room.full;
    room.open();
    await posts;
    assert.equal((await client.get(empty.url)).findAll(".wizard-items bdi").length, 6);
  });

  for (const [change, expected] of [
    [(client, review) => client.submit(beside(review, "a"), "next", { a: "new" }), [200, "review"]],
    [(client, review) => client.post(review.url, { cancel: "" }), [410, "review"]],
  ]) {
    it(`sends nothing, and answers ${expected[0]}, when the run changes during the finish's checks`, async () => {
      const room = waitingRoom();
      const check = ({ event }) => event === "finish" && room.wait();
      const client = await start({ steps: { a: asking("a", { check }) } });
      const review = await client.submit("/permit", "next", { a: "old" });
      const finishing = review.submit("finish");
      await room.full;
      await change(client, review);
      room.open();
      const page = await finishing;
      assert.deepEqual([page.status, pageOf(page), await submitted(client)], [...expected, []]);
    });
  }

  /** The same browser, on a second node with the same database. */
  async function secondNode(client, definition) {
    const other = await start(definition, [], { database: client.database });
    for (const [name, value] of client.cookies) other.cookies.set(name, value);
    return other;
  }

  it("spends a code once, when it is posted to two nodes at once", async () => {
    const room = waitingRoom(6);
    async function spend({ services, errors }) {
      if ((await services.notes.read()).length) errors.add("code", "That code is spent.");
      else await services.notes.add("spent");
    }
    const definition = { steps: { code: asking("code", { check: [room.wait, { run: spend, singleUse: true }] }) } };
    const client = await start(definition);
    const { url } = await client.get("/permit");
    const nodes = [client, await secondNode(client, definition)];
    const headers = { "sec-fetch-site": "same-origin" };
    const posts = times(6, (index) => nodes[index % 2].post(url, { next: "", code: "1234" }, { headers }));
    await room.full;
    room.open();
    const pages = await posts;
    assert.deepEqual([...new Set(pages.map(pageOf))], ["review"]);
    assert.equal(pageOf(await pages[0].submit("finish")), "done");
    assert.deepEqual(await notesOf(client), ["spent"]);
  });

  it("remembers a spent code although the rest of its request failed", async () => {
    let spent = 0;
    const check = { run: () => void spent++, singleUse: true };
    const client = await start({ steps: { code: asking("code", { check }) } }, [audit]);
    const first = await client.get("/permit");
    assert.equal((await first.submit("next", { code: "1" }, FAILING)).status, 500);
    assert.deepEqual([pageOf(await first.submit("next", { code: "1" })), spent], ["review", 1]);
  });

  it("calls a finisher once, when the finish is posted to two nodes at once", async () => {
    const room = waitingRoom(6);
    let calls = 0;
    const check = ({ event }) => event === "finish" && room.wait();
    const definition = { steps: { a: asking("a", { check }) }, finish: [() => void calls++, "store"] };
    const client = await start(definition);
    const review = await client.submit("/permit", "next", { a: "1" });
    const nodes = [client, await secondNode(client, definition)];
    const headers = { "sec-fetch-site": "same-origin" };
    const posts = times(6, (index) => nodes[index % 2].post(review.url, { finish: "" }, { headers }));
    await room.full;
    room.open();
    assert.deepEqual([...new Set((await posts).map(pageOf))], ["done"]);
    assert.deepEqual([calls, await submitted(client)], [1, [{ a: "1" }]]);
  });

  it("submits once when the finish of a wizard with no code is pressed many times at once", async () => {
    const client = await start({ steps: { a: asking("a") } });
    const review = await client.submit("/permit", "next", { a: "1" });
    assert.deepEqual((await times(8, () => review.submit("finish"))).map(pageOf), Array(8).fill("done"));
    assert.deepEqual(await submitted(client), [{ a: "1" }]);
  });

  it("undoes the finish with the interceptor that fails after it, and can be finished again", async () => {
    const finish = ["store", ({ services }) => services.notes.add("finished")];
    const client = await start({ steps: { a: asking("a", { check: () => {} }) }, finish }, [audit]);
    const review = await client.submit("/permit", "next", { a: "1" });
    assert.equal((await review.submit("finish", {}, FAILING)).status, 500);
    assert.deepEqual(await notesOf(client), ["after next", "before finish", "before next"]);
    assert.equal(pageOf(await review.submit("finish")), "done");
    assert.deepEqual(await submitted(client), [{ a: "1" }]);
  });

  it("keeps an interceptor and a post in one transaction, where the wizard has no code", async () => {
    const client = await start({ steps: { a: asking("a") } }, [audit]);
    await client.submit("/permit", "next", { a: "1" }, FAILING);
    assert.deepEqual([await notesOf(client), await rowsOf(client, "awning_runs")], [[], []]);
  });

  it("keeps the text of a post whose check throws", async () => {
    const client = await start({ steps: { a: asking("a", { check: () => Promise.reject(new Error("Down")) }) } });
    const first = await client.get("/permit");
    assert.equal((await first.submit("next", { a: "typed" })).status, 500);
    const again = await client.get(first.url);
    assert.deepEqual([again.input("a"), errorsOf(again)], ["typed", []]);
  });
});
