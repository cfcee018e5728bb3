import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as refusals from "#platform/forms/refusals.js";
import { keyOf } from "#platform/support/message.js";

const JSON_KINDS = ["String", "Number", "Numeral", "Boolean", "Array", "Object", "Date", "Datetime"];

function messagesOf([name, refusal]) {
  if (name === "fail") return [];
  if (name === "wrongJson") return JSON_KINDS.map(refusal);
  return typeof refusal === "function" ? refusal([]) : refusal;
}

function bundle(language, name) {
  return JSON.parse(readFileSync(new URL(`../../locales/${language}/awning-${name}.json`, import.meta.url), "utf8"));
}

describe("the binder's messages", () => {
  const keys = Object.entries(refusals).flatMap(messagesOf).map(keyOf);

  for (const language of ["en", "de", "fr", "es", "ja"]) {
    it(`are all worded in ${language}`, () => {
      const texts = {
        ...bundle(language, "validation"),
        ...bundle(language, "forms"),
        ...bundle(language, "field-types"),
      };
      assert.deepEqual(
        keys.filter((key) => !texts[key] && !texts[`${key}_other`]),
        [],
      );
    });
  }
});
