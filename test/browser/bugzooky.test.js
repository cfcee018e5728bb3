import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { serveCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const PIXEL = Buffer.from("R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=", "base64");

const fill = (page, label, text) => page.getByLabel(label, { exact: true }).fill(text);
const follow = (page, name) => navigate(page, page.getByRole("link", { name, exact: true }).last());
const press = (page, name) => navigate(page, page.getByRole("button", { name, exact: true }).first());
const navigate = (page, target) => Promise.all([page.waitForEvent("load"), target.click()]);

async function logIn(page, username, password = username) {
  await fill(page, "Username", username);
  await fill(page, "Password", password);
  await press(page, "Login");
}

describeInBrowser("Bugzooky in Chromium", (newPage) => {
  let cwd;
  let server;
  beforeEach(async () => {
    cwd = folderWith();
    server = await serveCommand(["demo"], { cwd });
  });
  afterEach(() => server.stop());

  it("keeps a newcomer's account, bug, attachment and login over a restart, with no JavaScript", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(server.url);
    await follow(page, "register");
    await fill(page, "First Name", "Vincent");
    await fill(page, "Last Name", "Ghoul");
    await fill(page, "Username", "vincent");
    await press(page, "Next");
    await fill(page, "Password", "thirteen");
    await fill(page, "Confirm Password", "thirteen");
    await press(page, "Create Account");
    await press(page, "Logout");
    await follow(page, "Log in again");
    await logIn(page, "vincent", "thirteen");

    await follow(page, "Add Bug");
    await fill(page, "Short Description", "The chest is open");
    await fill(page, "Long Description", "Thirteen ghosts are out.");
    await page
      .getByLabel("Attachments")
      .setInputFiles({ name: "list.txt", mimeType: "text/plain", buffer: Buffer.from("Bogel, Weerd") });
    await press(page, "Save and Return");
    await follow(page, "Edit");
    await page.getByLabel("Priority").selectOption("Blocker");
    await press(page, "Save and Return");

    await server.stop();
    server = await serveCommand(["demo", "--port", String(server.port)], { cwd });
    await page.reload();
    await follow(page, "The chest is open");
    assert.match(await page.innerText("body"), /Welcome: Vincent Ghoul.*Thirteen ghosts are out.*Medium → Blocker/s);
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Bogel, Weerd...").click()]);
    assert.deepEqual(
      [download.suggestedFilename(), readFileSync(await download.path(), "utf8")],
      ["list.txt", "Bogel, Weerd"],
    );
  });

  it("logs in by keyboard, and ticks a range of bugs with shift", async () => {
    const page = await newPage();
    await page.goto(server.url);
    await page.locator("[name=username]:focus").waitFor();
    await page.keyboard.type("velma");
    await page.keyboard.press("Tab");
    await page.keyboard.type("velma");
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    await page.getByLabel("Bug 1").click();
    await page.getByLabel("Bug 3").click({ modifiers: ["Shift"] });
    await press(page, "Bulk Edit");
    assert.deepEqual(await page.locator("legend").allInnerTexts(), ["Bug 1", "Bug 2", "Bug 3"]);
  });

  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 375],
  ]) {
    it(`is accessible, fits ${width} px and keeps to its content security policy, in ${colorScheme} colours`, async () => {
      const page = await newPage({ colorScheme, viewport: { width, height: 800 } });
      const violations = [];
      page.on(
        "console",
        (message) => /Content Security Policy/.test(message.text()) && violations.push(message.text()),
      );
      const check = async () => {
        assert.deepEqual(violations, [], page.url());
        assert.ok(
          (await page.evaluate(() => document.documentElement.scrollWidth)) <= width,
          `${page.url()} is too wide`,
        );
        await assertAccessible(page);
      };
      const open = (path) => page.goto(server.url + path).then(check);
      const send = (name) => press(page, name).then(check);

      await open("/bugzooky/Register.action");
      await send("Next");
      await open("/");
      await logIn(page, "scooby");
      await check();
      await send("Bulk Edit");

      await open("/bugzooky/SingleBug.action?bug=1");
      await page.request.patch(`${server.url}/bugs/1`, {
        data: { bug: { priority: "Low", longDescription: "Changed" } },
        headers: { accept: "application/json" },
      });
      await page.getByLabel("Attachments").setInputFiles({ name: "dot.gif", mimeType: "image/gif", buffer: PIXEL });
      await send("Save and Return");
      await page.getByText("What changed in the meantime").waitFor();
      await press(page, "Save and Return");
      await open("/bugs/1");
      await page.waitForFunction(() => document.querySelector(".attachments img").naturalWidth === 1);
      await open("/bugzooky/MultiBug.action");
      await page.getByLabel("Short Description").first().fill("Half a row");
      await send("Save");

      await open("/bugs/report");
      await fill(page, "Short Description", "Another bug");
      await page.getByLabel("It looks wrong").check();
      await page.getByLabel("Component").selectOption("Component 1");
      await send("Continue");
      await send("Continue");
      await fill(page, "What did you do?", "Looked");
      await send("Continue");
      await fill(page, "Expected result", "Nothing");
      await send("Continue");

      await open("/bugs/import");
      await page
        .getByLabel("CSV file")
        .setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("Title,Due\nMoth,1/2/27") });
      await send("Continue");
      await page.getByLabel("Day first").check();
      await send("Continue");

      for (const name of ["Dashboard", "AdministerPeople", "Account", "Logout"]) await open(`/bugzooky/${name}.action`);
      for (const path of ["/bugs?q=nothing", "/bugs/99", "/bugzooky/view/bugzooky/login", "/bugs?lang=de"])
        await open(path);
    });
  }
});

describeInBrowser("A new Bugzooky in Chromium", (newPage) => {
  let server;
  afterEach(() => server.stop());

  it("prints a link that makes its first administrator, and has accessible empty pages", async () => {
    const root = fileURLToPath(new URL("../../sample-bugzooky", import.meta.url));
    server = await serveCommand(["start", root], { env: { AWNING_DATA: folderWith() } });
    const [link] = await server.printed(/http\S+Setup\.action\S+/);
    const page = await newPage();
    await page.goto(link);
    await assertAccessible(page);
    await fill(page, "First Name", "Ada");
    await fill(page, "Last Name", "Example");
    await fill(page, "Username", "ada");
    await fill(page, "Password", "long enough");
    await fill(page, "Confirm Password", "long enough");
    await press(page, "Create Administrator");
    for (const [name, text] of [
      ["Bug List", "No bugs yet"],
      ["Dashboard", "Nothing is open"],
    ]) {
      await follow(page, name);
      await page.getByText(text).waitFor();
      await assertAccessible(page);
    }
  });
});
