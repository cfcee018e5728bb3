// The steps of the web tests that came with Stripes' own Bugzooky.
import assert from "node:assert/strict";
import { describeOnEachDatabase } from "../support/database.js";
import { asScooby, at, browserOf, idsOf, logIn, messagesOf, openBugzooky, rowsOf } from "./bugzooky.js";

const LONG = "A description that is long enough for the bulk editor.";

describeOnEachDatabase("Bugzooky's original pages", (newDatabase) => {
  it("sends a visitor who is not logged in to Login", async () => {
    const client = await openBugzooky(await newDatabase());
    for (const path of [
      "/",
      "/bugzooky/",
      ...["BugList", "SingleBug", "MultiBug", "AdministerComponents"].map((name) => at(name)),
    ]) {
      assert.equal((await client.get(path)).title, "Bugzooky - Login", path);
    }
  });

  it("tells an unknown username from a wrong password, and ignores the username's case only", async () => {
    const client = await openBugzooky(await newDatabase());
    assert.deepEqual(messagesOf(await logIn(client, "nobody")), [
      "The Username 'nobody' does not exist. Please check your Username and try again.",
    ]);
    assert.deepEqual(messagesOf(await logIn(client, "velma", "VELMA")), [
      "The Password entered does not match the Password on file.",
    ]);
    assert.match((await logIn(client, "VELMA", "velma")).text, /Welcome: Velma Dinkly/);
  });

  it("starts with the five bugs", async () => {
    const page = await (await asScooby(await newDatabase())).get("/");
    assert.equal(page.title, "Bugzooky - Bug List");
    assert.deepEqual(rowsOf(page)[0], [
      0,
      "First ever bug in the system.",
      "Component 0",
      "High",
      "Resolved",
      "daphne",
    ]);
    assert.deepEqual(idsOf(page), [0, 1, 2, 3, 4]);
  });

  it("edits a bug, then adds another without overwriting it", async () => {
    const client = await asScooby(await newDatabase());
    const editing = await (await client.get(at("BugList"))).follow("Edit");
    assert.equal(editing.url, at("SingleBug", "?bug=0"));
    const blank = await editing.submit("saveAndAgain", { "bug.component": 2 });
    assert.match(blank.text, /Bug ID\s*n\/a/);

    const bug = { component: 3, owner: 4, priority: "Blocker", longDescription: LONG };
    const refused = await blank.submit("save", { bug });
    assert.deepEqual(messagesOf(refused), ["Short Description is a required field."]);
    const rows = rowsOf(await refused.submit("save", { "bug.shortDescription": "brand new bug" }));
    assert.deepEqual(rows[0].slice(1, 3), ["First ever bug in the system.", "Component 2"]);
    assert.deepEqual(rows[5], [5, "brand new bug", "Component 3", "Blocker", "New", "velma"]);
  });

  it("keeps a percentage as typed, and changes nothing when it is out of range", async () => {
    const client = await asScooby(await newDatabase());
    const url = at("SingleBug", "?bug=1");
    await client.submit(url, "save", { bug: { percentComplete: "12.5%", dueDate: "1/31/27" } });
    const refused = await client.submit(url, "save", { bug: { percentComplete: "101", shortDescription: "Changed" } });
    assert.deepEqual(messagesOf(refused), ["Percent Complete must be a number between 0 and 100."]);
    const page = await client.get(url);
    assert.deepEqual(
      ["percentComplete", "dueDate", "shortDescription"].map((name) => page.input(`bug.${name}`)),
      ["12.5%", "Jan 31, 2027", "Another bug!  Oh no!."],
    );
  });

  it("says what is wrong with a bug's id", async () => {
    const client = await asScooby(await newDatabase());
    assert.match((await client.get(at("SingleBug", "?bug=abc"))).text, /The number abc is not a valid Bug ID/);
    assert.match((await client.get(at("SingleBug", "?bug=99"))).text, /There is no bug 99.*Bug ID\s*n\/a/);
    for (const path of ["/bugs/99", "/bugs/abc", "/bugs/99999999999999"])
      assert.equal((await client.get(path)).status, 404);
  });

  it("adds bugs in bulk, skipping blank rows and keeping each error beside its row", async () => {
    const client = await asScooby(await newDatabase());
    const page = await (await client.get(at("BugList"))).follow("Bulk Add");
    assert.equal(page.find("h1").text, "Bulk Add/Edit Bugs");
    const refused = await page.submit("save", {
      "bugs[0]": {
        component: 1,
        owner: 1,
        priority: "Critical",
        shortDescription: "Short desc 1",
        longDescription: LONG,
      },
      "bugs[3]": { component: 2, owner: 2, priority: "Blocker", longDescription: LONG },
    });
    assert.deepEqual(messagesOf(refused), ["Short Description is a required field."]);
    assert.equal(refused.errors[0].field, "bugs[3].shortDescription");
    assert.equal(refused.input("bugs[3].priority"), "Blocker");
    assert.deepEqual(rowsOf(await refused.submit("save", { "bugs[3].shortDescription": "Short desc 2" })).slice(5), [
      [5, "Short desc 1", "Component 1", "Critical", "New", "shaggy"],
      [6, "Short desc 2", "Component 2", "Blocker", "New", "scrappy"],
    ]);
  });

  it("edits the ticked bugs in bulk, and asks for a tick when there is none", async () => {
    const list = await (await asScooby(await newDatabase())).get(at("BugList", "?status=Open"));
    const unticked = await list.submit("Bulk Edit");
    assert.match(unticked.text, /You must select at least one bug to edit\./);
    assert.deepEqual(idsOf(unticked), [1, 2, 3, 4]);

    const page = await list.submit("Bulk Edit", { bugs: [1, 3] });
    assert.equal(page.input("bugs[0].shortDescription"), "Another bug!  Oh no!.");
    const refused = await page.submit("save", { "bugs[1].longDescription": "Too short", "bugs[1].owner": "fred" });
    assert.deepEqual(messagesOf(refused), ["Long Description must be at least 25 characters long."]);
    const rows = rowsOf(await refused.submit("save", { "bugs[1].longDescription": LONG }));
    assert.deepEqual([rows.length, rows[1].at(-2), rows[3].at(-1)], [5, "Assigned", "fred"]);
  });

  // The original lets anyone delete the first person. Here it takes an administrator, and someone with no bugs.
  it("changes a person's email, and deletes a person", async () => {
    const page = await (await (await asScooby(await newDatabase())).get(at("BugList"))).follow("Administer");
    const saved = await page.submit("Save", { "people[0].email": "foo@bar.com" });
    assert.equal(saved.url, at("AdministerPeople"));
    assert.equal(saved.input("people[0].email"), "foo@bar.com");
    assert.equal((await saved.submit("Save", { deleteIds: [2] })).input("people[2].username"), "daphne");
  });

  it("renames, adds and deletes a component", async () => {
    const client = await asScooby(await newDatabase());
    const renamed = await client.submit(at("AdministerComponents"), "save", { "components[3].name": "Component X" });
    assert.equal(renamed.input("components[3].name"), "Component X");
    const added = await renamed.submit("save", { "components[5].name": "My Component" });
    assert.equal(added.input("components[5].name"), "My Component");
    assert.equal((await added.submit("save", { deleteIds: [5] })).input("components[5].name"), "");
  });

  it("shows each administration form only its own errors", async () => {
    const page = await (await asScooby(await newDatabase())).get(at("AdministerComponents"));
    const people = await page.submit("Save", { "people[6].firstName": "Vincent", "people[6].lastName": "Ghoul" });
    assert.deepEqual(messagesOf(people), ["People Username is a required field."]);
    assert.equal(people.findAll(".error-summary").length, 1);
    assert.deepEqual(
      [people.input("people[6].firstName"), people.input("components[0].name")],
      ["Vincent", "Component 0"],
    );
    const components = await people.submit("save", { "components[0].name": "x" });
    assert.deepEqual(messagesOf(components), ["Components Name must be at least 3 characters long."]);
  });

  it("logs out by a post only, and for good", async () => {
    const client = await browserOf(await openBugzooky(await newDatabase()), "fred");
    await client.get(at("Logout"));
    const page = await client.get(at("BugList"));
    const copy = client.another();
    for (const [name, value] of client.cookies) copy.cookies.set(name, value);
    assert.equal((await copy.get(at("BugList"))).title, "Bugzooky - Bug List");
    assert.equal((await page.submit("logout")).title, "Bugzooky - Thank You For Using Bugzooky");
    assert.equal((await copy.get(at("BugList"))).title, "Bugzooky - Login");
  });
});
