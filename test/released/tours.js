// Each tour visits one application. `see(title, page)` adds a page to the recording, and gives it back.
import { badInputs, badTypes, fileOf, goodInputs, goodTypes, permit, survey } from "./answers.js";

async function quickstart(client, see) {
  await see("home", client.get("/"));
  const calculator = await see("calculator", client.get("/examples/quickstart/Calculator.action"));
  await see("calculator, with errors", calculator.submit("addition", { numberOne: "abc" }));
  await see("calculator, with a check's error", calculator.submit("division", { numberOne: "1", numberTwo: "0" }));
  await see("calculator, filled", calculator.submit("division", { numberOne: "12,345", numberTwo: "2" }));
  const hello = await see("hello", client.get("/example/HelloWorld.action"));
  await see("hello, with errors", hello.submit("hello", { person: { age: "12" } }));
  await see("hello, filled", hello.submit("hello", { person: { firstName: "<Ada>", age: "36" } }));
  await see("the date", hello.follow("Show the date"));
  await see("no such page", client.get("/nowhere"));
}

async function starter(client, see) {
  const hello = await see("hello", client.get("/hello"));
  await see("hello, with errors", hello.submit("greet"));
  await see("home, with a message", hello.submit("greet", { name: "Ada" }));
  let page = await see("feedback", client.get("/feedback"));
  page = await see("feedback, with errors", page.submit("next"));
  page = await see("a branch", page.submit("next", { happy: "No" }));
  page = await see("review", page.submit("next", { details: 'A "map",\nplease' }));
  await see("confirmation", page.submit("finish"));
}

async function permits(client, see, language) {
  const { name, kind, companyNumber, stewards, ...party } = permit;
  let page = await see("first step", client.get("/permit"));
  page = await see("first step, with errors", page.submit("next"));
  page = await see("a branch", page.submit("next", { name, kind }));
  page = await see("a step with a follow-up", page.submit("next", { companyNumber }));
  page = await see("errors and a kept file", page.submit("next", { map: party.map, music: true, guests: "0" }));
  page = await see("an end step", page.submit("next", { ...party, map: undefined, guests: "501" }));
  page = await see("a filled step", page.submit("back"));
  page = await see("a repeated step", page.submit("next", { guests: party.guests }));
  page = await see("too few items", page.submit("next"));
  page = await see("one item", page.submit("add", stewards[0]));
  await see("the saved link", page.submit("save"));
  page = await see("review", page.submit("next", stewards[1]));
  await see("confirmation", page.submit("finish"));
  await see("another person's run", client.another().get(page.url));

  if (language !== "en") return;
  const tasks = await see("task list", client.get("/barriers?depot=north"));
  page = await see("a shared step", tasks.follow("About you"));
  page = await see("task list, half done", page.submit("next", { email: "ida@example.org" }));
  page = await see("options from a service", page.follow("The barriers"));
  page = await see("a view of its own", page.submit("next"));
  page = await see("a check's error", page.submit("next", { barriers: "41" }));
  page = await page.submit("next", { barriers: "21" });
  page = await see("task list, done", page.submit("next", { voucher: "SUMMER" }));
  page = await see("review with sections", client.get(page.url.replace(/[^/]+$/, "review")));
  await see("confirmation of the loan", page.submit("finish"));
}

async function everyField(client, see, language) {
  const types = await see("types", client.get("/types"));
  await see("types, with errors", types.submit("save", badTypes));
  await see("types, filled", types.submit("save", goodTypes(language)));
  await see("types, as values", types.submit("echo", goodTypes(language)));

  const inputs = await see("inputs", client.get("/inputs"));
  await see("inputs, with errors", inputs.submit("save", badInputs));
  await see("inputs, filled", inputs.submit("save", goodInputs));

  const tags = await see("tags", client.get("/tags"));
  const typed = { notes: "<p>", secret: "x", agreed: true, size: "large", sizes: ["small"], town: "ox", price: "1234" };
  await see("tags, with errors", tags.submit("save", { ...typed, scan: fileOf("scan.txt") }));
  await see("tags, filled", tags.submit("save", { ...typed, name: "Ada", person: "Zoë" }));

  const review = await see("review", client.walk("/survey", survey(language), { until: "review" }));
  if (language === "en") {
    for (const step of ["types", "inputs", "guests"]) {
      await see(`the step ${step}, filled`, client.get(review.url.replace(/review$/, step)));
    }
    const good = { string: "a", yesOrNo: true, oneOf: "small", long: "12", decimal: "0.10", lines: [{ item: "Tea" }] };
    const bad = { string: 1, ticked: "true", integer: "12", date: "1 March", oneOf: "huge", lines: {}, owner: [] };
    await see("a JSON body", client.json("/types?echo", { ...good, datetime: "2026-03-01T09:00:00+01:00" }));
    await see("a JSON body, with errors", client.json("/types?echo", bad));
  }
  await see("confirmation", review.submit("finish"));
}

async function bugzooky(client, see, language) {
  const at = (name, query = "") => `/bugzooky/${name}.action${query}`;
  const register = await see("register", client.get(at("Register")));
  await see("register, with errors", register.submit("next", { user: { username: "a" } }));
  const login = await see("login", client.get(at("Login")));
  await see("login, with errors", login.submit("login", { username: "nobody", password: "x" }));
  await see("bug list", login.submit("login", { username: "scooby", password: "scooby" }));
  const id = language === "en" ? 1 : 2;
  const bug = await see("a bug's form", client.get(at("SingleBug", `?bug=${id}`)));
  const newAttachment = [fileOf("<clue>.txt")];
  await see("a bug's form, with errors", bug.submit("save", { bug: { percentComplete: "lots" }, newAttachment }));
  await bug.submit("save", { bug: { owner: 0, dueDate: "2027-01-31", percentComplete: "5" }, newAttachment });
  await see("a bug", client.submit(`/bugs/${id}`, "comment", { text: "<i>" }));
  if (language !== "en") return;

  await see("a bug as JSON", client.json("/bugs/1"));
  await see("a conflict", bug.submit("save", { "bug.longDescription": "Written in a tab that was out of date" }));
  await see("rows, with errors", client.submit(at("MultiBug"), "save", { "bugs[1].shortDescription": "Half a row" }));
  for (const name of ["Dashboard", "Account", "AdministerComponents"]) await see(name, client.get(at(name)));
  await see("the list as CSV", (await client.get(at("BugList"))).follow("Export CSV"));

  let page = await see("report", client.get("/bugs/report"));
  const problem = { shortDescription: "Another ghost", kind: "error", component: 1 };
  for (const answers of [problem, {}, { errorText: "Boo" }, { instruction: "Look" }, { expected: "Nothing" }]) {
    page = await page.submit("next", answers);
  }
  await see("report's review", page);
  await see("the reported bug", page.submit("finish"));
  const file = { name: "a.csv", type: "text/csv", content: "Title,Due\nMoth,1/2/27\n" };
  page = await see("import's columns", client.submit("/bugs/import", "next", { file }));
  await see("import's preview", page.submit("next", { dateOrder: "dayFirst" }));
}

const exportsOf = (wizard) => ["csv", "json"].map((format) => `submissions ${wizard} --format ${format}`);

/** `commands` run after the visits, on the data that those left. */
export const tours = {
  quickstart: { folder: "docs/examples/quickstart", visit: quickstart, languages: ["en"], commands: ["openapi"] },
  starter: { folder: "starter", visit: starter, languages: ["en"], commands: ["openapi", "flow feedback"] },
  permit: {
    folder: "docs/examples/permit",
    visit: permits,
    languages: ["en", "de"],
    commands: ["flow permit", "flow barriers", "stats permit", ...exportsOf("permit")],
  },
  "every-field": {
    folder: "test/released/fixtures/every-field",
    visit: everyField,
    languages: ["en", "de"],
    commands: ["openapi", ...exportsOf("survey")],
  },
  bugzooky: {
    folder: "sample-bugzooky",
    config: { params: { demo: true } },
    visit: bugzooky,
    languages: ["en", "de"],
    commands: ["openapi", "flow report"],
  },
};
