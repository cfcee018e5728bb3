import assert from "node:assert/strict";
import { describeOnEachDatabase } from "../support/database.js";
import { asScooby, at, bugOf, logIn, messagesOf, openBugzooky } from "./bugzooky.js";

const USER = { firstName: "Vincent", lastName: "Ghoul", username: "vincent" };
const passwords = (password, confirmPassword = password) => ({ "user.password": password, confirmPassword });

describeOnEachDatabase("Registering with Bugzooky", (newDatabase) => {
  it("takes two pages, and logs the new member in", async () => {
    const client = await openBugzooky(await newDatabase());
    const first = await (await client.get("/")).follow("register");
    assert.equal(first.title, "Bugzooky - Register");
    const partly = await first.submit("Next", { "user.firstName": "Vincent" });
    assert.deepEqual(messagesOf(partly), ["Enter last name", "Enter username"]);
    const short = await partly.submit("Next", { user: { ...USER, username: "a" } });
    assert.deepEqual(messagesOf(short), ["Enter at least 5 characters"]);
    const taken = await short.submit("Next", { "user.username": "Scooby" });
    assert.deepEqual(messagesOf(taken), ["The Username 'Scooby' is already taken."]);

    const second = await taken.submit("Next", { user: USER });
    assert.match(second.text, /Welcome Vincent, please pick a password:/);
    const different = await second.submit("Create Account", passwords("thirteen", "fourteen"));
    assert.deepEqual(messagesOf(different), ["The Passwords entered did not match."]);
    assert.doesNotMatch(different.html, /thirteen|fourteen/);

    const list = await different.submit("Create Account", passwords("thirteen"));
    assert.match(
      list.text,
      /Thank you for registering, Vincent\. Your account has been created with username 'vincent'\./,
    );
    assert.equal((await client.get(at("AdministerPeople"))).status, 403);
    assert.equal((await logIn(client.another(), "vincent", "thirteen")).url, at("BugList"));
  });

  it("takes posts that name the original's events", async () => {
    const client = await openBugzooky(await newDatabase());
    const first = await client.get(at("Register", "?start"));
    const second = await client.post(first.url, { user: USER, gotoStep2: "Next" });
    const list = await client.post(second.url, { ...passwords("thirteen"), register: "Create Account" });
    assert.match(list.text, /Thank you for registering, Vincent/);
  });

  it("gives a username to one of two people who ask for it together", async () => {
    const client = await openBugzooky(await newDatabase());
    const pages = await Promise.all(
      [client, client.another()].map((each) => each.submit(at("Register"), "Next", { user: USER })),
    );
    const answers = await Promise.all(pages.map((page) => page.submit("Create Account", passwords("thirteen"))));
    const refused = answers.filter(({ url }) => url !== at("BugList"));
    assert.equal(refused.length, 1);
    assert.match(refused[0].text, /The Username 'vincent' is already taken\./);
  });

  it("is closed outside demo mode, unless the settings open it", async () => {
    const closed = await openBugzooky(await newDatabase(), { params: {} });
    assert.equal((await closed.get(at("Register"))).status, 403);
    assert.equal((await closed.post(at("Register"), { user: USER, next: "" })).status, 403);
    const open = await openBugzooky(await newDatabase(), { params: { openRegistration: true } });
    const second = await open.submit(at("Register"), "Next", { user: USER });
    assert.equal((await second.submit("Create Account", passwords("thirteen"))).url, at("BugList"));
  });
});

describeOnEachDatabase("Reporting a bug", (newDatabase) => {
  const problem = { shortDescription: "Two developers vanished", component: "Component 3" };

  it("shows likely duplicates, asks for the error and the steps, and files the bug after a review", async () => {
    const client = await asScooby(await newDatabase());
    const duplicates = await client.submit("/bugs/report", "next", { ...problem, kind: "error" });
    assert.deepEqual(
      duplicates.findAll(".similar a").map(({ text }) => text),
      ["All our developers have vanished!"],
    );
    let page = await (await duplicates.submit("next")).submit("next", { errorText: "ENOENT" });
    page = await page.submit("add", { instruction: "Open the door" });
    page = await page.submit("next", { instruction: "Count heads" });
    const screenshot = { name: "room.png", type: "image/png", content: "pixels" };
    const review = await page.submit("next", { expected: "Five heads", priority: "High", screenshot });
    assert.match(review.text, /Component 3.*ENOENT.*Open the door.*Count heads.*room\.png/);

    const answers = await Promise.all([1, 2].map(() => review.submit("finish")));
    assert.deepEqual(
      answers.map(({ url }) => url),
      ["/bugs/5", "/bugs/5"],
    );
    const { longDescription, component, priority } = await bugOf(client, 5);
    assert.deepEqual([component.id, priority], [3, "High"]);
    assert.match(
      longDescription,
      /1\. Open the door\n2\. Count heads\n\nExpected result\nFive heads\n\nError message\nENOENT$/,
    );
    assert.equal((await client.get("/attachment/5/0")).body.toString(), "pixels");
  });

  it("asks for no error message when there was no error", async () => {
    const client = await asScooby(await newDatabase());
    const duplicates = await client.submit("/bugs/report", "next", {
      ...problem,
      shortDescription: "Purple",
      kind: "appearance",
    });
    assert.match(duplicates.text, /No bug sounds like yours/);
    assert.equal((await duplicates.submit("next")).find("h1").text, "Steps to reproduce");
  });

  it("needs a login", async () => {
    const client = await openBugzooky(await newDatabase());
    for (const path of ["/bugs/report", "/bugs/import"])
      assert.equal((await client.get(path)).title, "Bugzooky - Login");
  });
});
