import assert from "node:assert/strict";
import { createHook } from "node:async_hooks";
import { DatabaseSync as Database } from "@photostructure/sqlite";
import { describeOnEachDatabase, newSqliteDatabase } from "../support/database.js";
import { asScooby, at, browserOf, bugOf, idsOf, logIn, messagesOf } from "./bugzooky.js";

const EDIT = at("SingleBug", "?bug=2");

/** Deletes a record, but leaves the converters finding it, as they would have a moment earlier. */
async function deleteOnceRead(service, id) {
  const { find } = service;
  const record = await find(id);
  await service.remove(id);
  service.find = async (wanted) => (wanted === id ? record : find(wanted));
}

describeOnEachDatabase("Work in Bugzooky", (newDatabase) => {
  let client;
  beforeEach(async () => (client = await asScooby(await newDatabase())));

  it("shows the second editor what changed, and keeps both people's work", async () => {
    const stale = await client.get(EDIT);
    await (
      await browserOf(client, "velma")
    ).submit(EDIT, "save", { bug: { priority: "Low", shortDescription: "Hers" } });
    const newAttachment = { name: "clue.txt", type: "text/plain", content: "A clue" };
    const conflict = await stale.submit("save", {
      bug: { shortDescription: "His", status: "Assigned" },
      newAttachment,
    });

    assert.equal(conflict.status, 409);
    assert.match(conflict.find(".conflict").text.replace(/\s+/g, " "), /Velma Dinkly edited bug 2.*→ Hers.*High → Low/);
    assert.deepEqual([conflict.input("bug.shortDescription"), conflict.input("bug.priority")], ["His", "Low"]);
    assert.equal((await bugOf(client, 2)).shortDescription, "Hers");

    await conflict.submit("save");
    const { shortDescription, priority, status } = await bugOf(client, 2);
    assert.deepEqual([shortDescription, priority, status], ["His", "Low", "Assigned"]);
    assert.equal((await client.get("/attachment/2/0")).body.toString(), "A clue");
  });

  it("lets one of several simultaneous edits through", async () => {
    const pages = await Promise.all([1, 2, 3, 4].map(() => client.get(EDIT)));
    const answers = await Promise.all(
      pages.map((page, n) => page.submit("save", { "bug.shortDescription": `Edit ${n}` })),
    );
    assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 409, 409, 409]);
  });

  it("saves a post that carries no version", async () => {
    await client.post(at("SingleBug"), { bug: "2", "bug.shortDescription": "By script", save: "" });
    assert.equal((await bugOf(client, 2)).shortDescription, "By script");
  });

  it("saves no row of a bulk edit when one is stale", async () => {
    const stale = await client.submit(at("BugList"), "Bulk Edit", { bugs: [1, 2] });
    await (await browserOf(client, "velma")).submit(EDIT, "save", { "bug.owner": "fred" });
    const conflict = await stale.submit("save", { "bugs[0].priority": "Trivial", "bugs[1].shortDescription": "Mine" });
    assert.equal(conflict.status, 409);
    assert.equal((await bugOf(client, 1)).priority, "Blocker");

    await conflict.submit("save");
    const [first, second] = [await bugOf(client, 1), await bugOf(client, 2)];
    assert.deepEqual([first.priority, second.shortDescription, second.owner.username], ["Trivial", "Mine", "fred"]);
  });

  it("adds a bug once on a double click", async () => {
    const page = await client.get(at("SingleBug"));
    await Promise.all(
      [1, 2].map(() => page.submit("save", { bug: { shortDescription: "Once", longDescription: "Only" } })),
    );
    assert.deepEqual(idsOf(await client.get("/bugs")), [0, 1, 2, 3, 4, 5]);
  });

  it("offers a form again after the session ended, filled in and with its file", async () => {
    const page = await client.get(EDIT);
    await client.submit(at("Logout"), "logout");
    const newAttachment = { name: "clue.txt", type: "text/plain", content: "A clue" };
    const login = await page.submit("save", { "bug.longDescription": "Typed over lunch", newAttachment });
    const again = await login.submit("login", { username: "scooby", password: "scooby" });
    assert.equal(again.input("bug.longDescription"), "Typed over lunch");
    await again.submit("save");
    assert.equal((await bugOf(client, 2)).longDescription, "Typed over lunch");
    assert.equal((await client.get("/attachment/2/0")).body.toString(), "A clue");
  });

  it("offers a bulk edit again as an edit of the same bugs", async () => {
    const page = await client.submit(at("BugList"), "Bulk Edit", { bugs: [3] });
    client.cookies.clear();
    const login = await page.submit("save", { "bugs[0].shortDescription": "Still bug 3" });
    const again = await login.submit("login", { username: "scooby", password: "scooby" });
    assert.deepEqual(idsOf(await again.submit("save")), [0, 1, 2, 3, 4]);
    assert.equal((await bugOf(client, 3)).shortDescription, "Still bug 3");
  });

  it("keeps a person or component that bugs use", async () => {
    const page = await client.get(at("AdministerPeople"));
    assert.match(
      messagesOf(await page.submit("Save", { deleteIds: [4] }))[0],
      /^Velma Dinkly cannot be deleted while a bug/,
    );
    assert.match(
      messagesOf(await page.submit("save", { deleteIds: [1, 2] }))[0],
      /^Component 2 cannot be deleted while 2 bugs/,
    );
    assert.equal((await client.get(at("AdministerPeople"))).input("components[1].name"), "Component 1");
  });

  it("keeps what was typed when the component and owner are deleted as the bug is saved", async () => {
    const [single, bulk] = [await client.get(EDIT), await client.submit(at("BugList"), "Bulk Edit", { bugs: [1, 2] })];
    await deleteOnceRead(client.app.services.components, 1);
    await deleteOnceRead(client.app.services.people, 2);
    const edit = { component: 1, owner: 2, shortDescription: "Just too late" };

    for (const [page, name] of [
      [single, "bug"],
      [bulk, "bugs[1]"],
    ]) {
      const refused = await page.submit("save", { [name]: edit });
      assert.equal(refused.status, 422);
      assert.deepEqual(
        refused.errors.map(({ field, message }) => [field, message]),
        [
          [`${name}.component`, "There is no component with the ID 1. It may have been deleted."],
          [`${name}.owner`, "There is no person with the ID 2. They may have been deleted."],
        ],
      );
      assert.equal(refused.input(`${name}.shortDescription`), "Just too late");
    }
    assert.equal((await bugOf(client, 2)).version, 1);
  });

  it("adds a person with a password once on a double click", async () => {
    const page = await client.get(at("AdministerPeople"));
    const person = { username: "vincent", firstName: "Vincent", lastName: "Ghoul", password: "thirteen" };
    const answers = await Promise.all([1, 2].map(() => page.submit("Save", { "people[6]": person })));
    assert.deepEqual(
      answers.map(({ status }) => status),
      [200, 200],
    );
    assert.equal((await logIn(client.another(), "vincent", "thirteen")).url, at("BugList"));
  });

  it("undoes nobody's change when an old administration page is saved", async () => {
    const stale = await client.submit(at("AdministerPeople"), "Save", { "people[2].administrator": true });
    await stale.submit("Save", { "people[2].administrator": false });
    await stale.submit("save", { "components[0].name": "Attic" });
    await stale.submit("save", { "components[1].name": "Cellar" });
    const refused = await stale.submit("Save", { "people[2].lastName": "" });
    const saved = await refused.submit("Save", { "people[2].lastName": "Dappy" });
    const names = ["people[2].administrator", "people[2].lastName", "components[0].name", "components[1].name"];
    assert.deepEqual(
      names.map((name) => saved.input(name)),
      [false, "Dappy", "Attic", "Cellar"],
    );
  });

  it("applies a stale administration page to the people that it showed", async () => {
    const stale = await client.get(at("AdministerPeople"));
    await stale.submit("Save", { deleteIds: [2] });
    const saved = await stale.submit("Save", { "people[3].lastName": "Jones" });
    assert.deepEqual(
      ["username", "lastName"].map((name) => saved.input(`people[2].${name}`)),
      ["daphne", "Jones"],
    );
    assert.doesNotMatch(saved.html, /scrappy/);
  });
});

describe("Administering Bugzooky on SQLite", () => {
  function canWrite(connection) {
    try {
      connection.exec("pragma busy_timeout = 0; begin immediate; rollback");
      return true;
    } catch {
      return false;
    }
  }

  it("lets others write while a password is hashed", async () => {
    const path = await newSqliteDatabase();
    const page = await (await asScooby(path)).get(at("AdministerPeople"));
    const other = new Database(path);
    const seen = [];
    const hook = createHook({ init: (_id, type) => type === "SCRYPTREQUEST" && seen.push(canWrite(other)) }).enable();
    try {
      await page.submit("Save", { "people[1].password": "thirteen" });
    } finally {
      hook.disable();
      other.close();
    }
    assert.deepEqual(seen, [true]);
  });
});
