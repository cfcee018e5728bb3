import assert from "node:assert/strict";
import { bodyOf, documentOf, expectStatus, logIn, repeating, USER } from "../harness/pages.js";
import { rowsOf, target } from "../harness/report.js";
import { compare, cpuRatio } from "../harness/rounds.js";
import { awning, peer } from "../harness/server.js";

const RIGHT = {
  name: "Demo User",
  email: "demo@example.org",
  phone: "+44 20 7946 0000",
  street: '1 "High" Street',
  day: "2026-06-20",
  guests: "40",
  budget: "1250.5",
  room: "garden",
  notes: "Tables & chairs for <40> people.",
  newsletter: "true",
};
const WRONG = { name: "", email: "demo.example.org", guests: "many" };

function shownIn(page, name) {
  const control = page.querySelector(`[name=${name}][checked]`) ?? page.querySelector(`[name=${name}]`);
  if (control.tagName === "TEXTAREA") return control.text.trim();
  const isChoice = ["radio", "checkbox"].includes(control.getAttribute("type"));
  return isChoice && !control.hasAttribute("checked") ? undefined : (control.getAttribute("value") ?? "");
}

export async function prepareForm(visitor) {
  const form = documentOf(await visitor.get("/booking")).querySelector("form");
  const action = form.getAttribute("action");
  expectStatus(await visitor.post(action, bodyOf(form, { ...RIGHT, save: "" })), 303);

  const typed = { ...RIGHT, ...WRONG };
  const body = bodyOf(form, { ...typed, save: "" });
  const response = await visitor.post(action, body);
  const page = documentOf(response, 422);
  const namesOf = (selector, attribute) => page.querySelectorAll(selector).map((each) => each.getAttribute(attribute));
  assert.equal(page.querySelector("#user").text, USER);
  assert.deepEqual(namesOf("[aria-invalid]", "name"), Object.keys(WRONG));
  assert.deepEqual(namesOf("form li a", "href"), ["#name", "#email", "#guests"]);
  for (const [name, text] of Object.entries(typed)) assert.equal(shownIn(page, name), text);
  return repeating(() => visitor.post(action, body), response);
}

export default async function form(options) {
  const prepare = (visitor) => logIn(visitor, "/booking").then(() => prepareForm(visitor));
  const results = await compare([awning(), peer("Fastify, ajv, Eta", "fastify.js")], prepare, options);
  return {
    title: "The form with three errors",
    rows: rowsOf(results, "post"),
    targets: [target("Form: CPU against Fastify with ajv and Eta", cpuRatio(...results), 1)],
  };
}
