import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const root = new URL("../../docs/examples/quickstart", import.meta.url);
const CALCULATOR = "/examples/quickstart/Calculator.action";
const HELLO = "/example/HelloWorld.action";
const messages = (page) => page.errors.map(({ message }) => message);

describe("the quickstart example", () => {
  let client;
  beforeEach(async () => (client = await appWith({}, { root })));

  it("adds and divides", async () => {
    const result = async (event, numberOne, numberTwo) =>
      (await client.submit(CALCULATOR, event, { numberOne, numberTwo })).find("#result").text;
    assert.equal(await result("addition", "1,000.5", "2"), "1002.5");
    assert.equal(await result("addition", "2", "-2"), "0");
    assert.equal(await result("division", "1", "8"), "0.125");
  });

  it("refuses to divide by zero", async () => {
    const page = await client.submit(CALCULATOR, "division", { numberOne: "2", numberTwo: "0" });
    assert.deepEqual([page.status, messages(page)], [422, ["Dividing by zero is not allowed."]]);
  });

  it("words its errors with no bundle of its own", async () => {
    assert.deepEqual(messages(await client.submit(HELLO, "hello", { "person.age": "Mark" })), [
      "Person First Name is a required field.",
      "The value (Mark) entered in field Person Age must be a valid number.",
    ]);
    assert.deepEqual(messages(await client.submit(HELLO, "hello", { person: { firstName: "Mark", age: 12 } })), [
      "The minimum allowed value for Person Age is 13.",
    ]);
  });

  it("greets, shows the date by a link, and serves a fragment", async () => {
    const page = await client.submit(HELLO, "hello", { person: { firstName: "<Mark>", age: 13 } });
    assert.equal(page.find("#greeting").text, "Hello, <Mark>. You are 13.");
    assert.match((await page.follow("Show the date")).find("#date").text, /^\w+ \d+, \d{4}$/);
    assert.match((await page.follow("Fetch the time")).html, /^<time>\d+:\d\d.*<\/time>\s*$/);
  });
});
