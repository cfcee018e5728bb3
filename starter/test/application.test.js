import assert from "node:assert/strict";
import { testClient } from "awning/testing";

const client = await testClient({ root: new URL("..", import.meta.url) });
after(() => client.close());

it("greets a person by name", async () => {
  const page = await client.submit("/hello", "greet", { name: "Ada" });
  assert.equal(page.url, "/");
  assert.match(page.text, /Hello, Ada!/);
});

it("asks again when the name is left out", async () => {
  const page = await client.submit("/hello", "greet", { name: "" });
  assert.equal(page.status, 422);
  assert.equal(page.errors[0].field, "name");
});

it("asks what went wrong only when something did", async () => {
  const unhappy = await client.submit("/feedback", "next", { happy: "No" });
  assert.match(unhappy.title, /What went wrong\?/);
  const happy = await client.submit("/feedback", "next", { happy: "Yes" });
  assert.ok(happy.buttons.includes("finish"));
});
