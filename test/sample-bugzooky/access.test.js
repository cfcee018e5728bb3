import assert from "node:assert/strict";
import { describeOnEachDatabase } from "../support/database.js";
import { folderWith } from "../support/folder.js";
import { asScooby, at, browserOf, idsOf, logIn, messagesOf, openBugzooky } from "./bugzooky.js";

const LIST = "Bugzooky - Bug List";
const isLoggedIn = async (client) => (await client.get(at("BugList"))).title === LIST;

describeOnEachDatabase("Access to Bugzooky", (newDatabase) => {
  it("keeps members out of the administration, for posts too", async () => {
    const client = await asScooby(await newDatabase());
    const member = await browserOf(client, "shaggy");
    assert.doesNotMatch((await member.get("/bugs")).text, /Administer/);
    assert.equal((await member.get(at("AdministerComponents"))).status, 403);
    const promotion = { "people[0]": "1", "people[0].administrator": "true", Save: "" };
    assert.equal((await member.post(at("AdministerPeople"), promotion)).status, 403);
    await client.post(at("AdministerPeople"), promotion);
    assert.equal((await member.get(at("AdministerComponents"))).status, 200);
  });

  it("keeps one administrator who can log in", async () => {
    const page = await (await asScooby(await newDatabase())).get(at("AdministerPeople"));
    const stepDown = { "people[0].administrator": false };
    const heir = { username: "vincent", firstName: "Vincent", lastName: "Ghoul", administrator: true };
    for (const values of [stepDown, { ...stepDown, "people[6]": heir }, { deleteIds: [0] }]) {
      assert.match(messagesOf(await page.submit("Save", values)).at(-1), /last administrator/);
    }
    assert.equal((await page.submit("Save", { ...stepDown, "people[4].administrator": true })).status, 403);
  });

  it("adds a person who can log in only once they have a password, under a name of their own", async () => {
    const client = await asScooby(await newDatabase());
    const person = { username: "VELMA", firstName: "Vincent", lastName: "Ghoul" };
    const taken = await client.submit(at("AdministerPeople"), "Save", { "people[6]": person });
    assert.deepEqual(messagesOf(taken), ["The Username 'VELMA' is already taken."]);
    const added = await taken.submit("Save", { "people[6].username": "vincent" });
    assert.equal((await logIn(client.another(), "vincent")).status, 422);
    await added.submit("Save", { "people[6].password": "thirteen" });
    assert.equal((await logIn(client.another(), "vincent", "thirteen")).title, LIST);
    assert.match(await client.app.services.people.passwordHash(6), /^scrypt\$[\w-]{22}\$[\w-]{43}$/);
  });

  it("limits the length of a name only when it is changed", async () => {
    const client = await asScooby(await newDatabase());
    const details = {
      username: "a-name-of-twenty-chr",
      firstName: "A",
      lastName: "B",
      email: null,
      administrator: false,
    };
    await client.app.services.people.add(details, null);
    assert.equal((await client.submit(at("AdministerPeople"), "Save")).status, 200);
    const refused = await client.submit(at("AdministerPeople"), "Save", { "people[1].username": "sixteen-letters!" });
    assert.deepEqual(messagesOf(refused), ["People Username must be no more than 15 characters long."]);
  });

  it("ends a person's other sessions when they change their password", async () => {
    const client = await asScooby(await newDatabase());
    const other = await browserOf(client, "scooby");
    const change = { currentPassword: "scooby", password: "two snacks", confirmPassword: "two snacks" };
    assert.equal(
      (await client.submit(at("Account"), "changePassword", { ...change, currentPassword: "no" })).status,
      422,
    );
    assert.ok(await isLoggedIn(other));
    await client.submit(at("Account"), "changePassword", change);
    assert.deepEqual([await isLoggedIn(client), await isLoggedIn(other)], [true, false]);
    assert.equal((await logIn(other, "scooby", "two snacks")).title, LIST);
  });

  it("ends a person's sessions when an administrator changes their password or deletes them", async () => {
    const client = await asScooby(await newDatabase());
    const [shaggy, scrappy, fred] = await Promise.all(
      ["shaggy", "scrappy", "fred"].map((name) => browserOf(client, name)),
    );
    await client.submit(at("AdministerPeople"), "Save", { "people[1].password": "sandwich", deleteIds: [2] });
    assert.deepEqual(await Promise.all([shaggy, scrappy, fred].map(isLoggedIn)), [false, false, true]);
  });

  it("throttles failed logins, but not successful ones or other people's", async () => {
    const client = await openBugzooky(await newDatabase());
    for (let count = 0; count < 12; count++) assert.equal((await logIn(client, "velma")).title, LIST);
    for (let count = 0; count < 10; count++) assert.equal((await logIn(client, "Velma", "guess")).status, 422);
    const throttled = await logIn(client, "velma");
    assert.deepEqual(
      [throttled.status, ...messagesOf(throttled)],
      [429, "Too many failed attempts. Try again in 15 minutes."],
    );
    assert.equal((await logIn(client, "fred")).title, LIST);
  });

  it("throttles one account from many addresses, and one address on many accounts", async () => {
    const { logins } = (await openBugzooky(await newDatabase())).app.services;
    for (let count = 0; count < 50; count++) await logins.verify("velma", "guess", `192.0.2.${count}`);
    assert.equal((await logins.verify("velma", "velma", "192.0.2.200")).outcome, "throttled");
    for (let count = 0; count < 100; count++) await logins.verify(`user${count}`, "guess", "192.0.2.201");
    assert.equal((await logins.verify("fred", "fred", "192.0.2.201")).outcome, "throttled");
    assert.equal((await logins.verify("fred", "fred", "192.0.2.200")).outcome, "accepted");
  });

  it("returns to the wanted page after login, and never to another site", async () => {
    const client = await openBugzooky(await newDatabase());
    const wanted = at("BugList", "?q=the+van&status=New");
    const refused = await client.submit(wanted, "login", { username: "fred", password: "wrong" });
    assert.equal((await refused.submit("login", { password: "fred" })).url, wanted);
    for (const targetUrl of [
      "https://example.com/",
      "//example.com",
      "/\\example.com",
      "/\t/example.com",
      "javascript:1",
    ]) {
      const { headers } = await client.post(
        at("Login"),
        { username: "fred", password: "fred", targetUrl },
        { follow: false },
      );
      assert.equal(headers.location, at("BugList"), targetUrl);
    }
  });

  it("has no demo data outside demo mode, and makes the first administrator by a link that works once", async () => {
    const client = await openBugzooky(await newDatabase(), { params: {} });
    assert.match(messagesOf(await logIn(client, "scooby"))[0], /does not exist/);
    assert.equal((await client.get(at("Setup", "?token=guess"))).status, 404);

    const link = await client.app.services.setup.invite();
    const rivals = [client, client.another()];
    const answers = await Promise.all(
      rivals.map(async (rival, n) => {
        const user = { firstName: "Ada", lastName: "Example", username: `ada${n}`, password: "long enough" };
        return rival.submit(link, "create", { user, confirmPassword: "long enough" });
      }),
    );
    assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 404]);
    assert.equal((await client.another().get(link)).status, 404);
    assert.equal(await client.app.services.setup.invite(), undefined);

    const empty = await rivals[answers.findIndex(({ status }) => status === 200)].get("/");
    assert.match(empty.text, /No bugs yet/);
    const bug = { shortDescription: "First", longDescription: "Of many" };
    assert.deepEqual(idsOf(await (await empty.follow("Add the first bug")).submit("save", { bug })), [1]);
  });

  it("refuses the demo's passwords and sessions once its database is used outside demo mode", async () => {
    const database = await newDatabase();
    const dataFolder = folderWith();
    const demo = await asScooby(database, { dataFolder });
    const client = await openBugzooky(database, { params: {}, dataFolder });
    for (const [name, value] of demo.cookies) client.cookies.set(name, value);
    assert.equal(await isLoggedIn(client), false);
    assert.equal((await logIn(client, "scooby")).status, 422);
    assert.match(await client.app.services.setup.invite(), /Setup/);
  });

  it("adds the demo data once when nodes start together", async () => {
    const database = await newDatabase();
    const [client] = await Promise.all([1, 2, 3].map(() => openBugzooky(database)));
    assert.deepEqual(idsOf(await logIn(client, "fred")), [0, 1, 2, 3, 4]);
  });
});
