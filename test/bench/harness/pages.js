import assert from "node:assert/strict";
import { parse } from "node-html-parser";

export const USER = "Demo <user>";

export function expectStatus(response, status) {
  if (response.status !== status) assert.fail(`Expected status ${status}, got ${response.status}: ${response.body}`);
  return response;
}

export function documentOf(response, status = 200) {
  assert.match(expectStatus(response, status).headers["content-type"], /^text\/html/);
  return parse(response.body.toString());
}

/** Logs in, after checking that `path` is closed to a stranger. */
export async function logIn(visitor, path) {
  assert.equal((await visitor.get(path)).headers.location, "/login");
  expectStatus(await visitor.post("/login", String(new URLSearchParams({ name: USER }))), 303);
}

/** What a browser would send for the form: its hidden inputs, and the answers. */
export function bodyOf(form, answers) {
  const hidden = form.querySelectorAll("input[type=hidden]");
  const pairs = hidden.map((input) => [input.getAttribute("name"), input.getAttribute("value")]);
  return String(new URLSearchParams([...pairs, ...Object.entries(answers)]));
}

/** An operation whose every answer must be the one that was checked. */
export function repeating(send, checked) {
  return async () => {
    const { body } = expectStatus(await send(), checked.status);
    if (!body.equals(checked.body)) assert.equal(body.toString(), checked.body.toString());
  };
}
