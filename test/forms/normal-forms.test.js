import assert from "node:assert/strict";
import { normalForm } from "awning";
import { bind, field } from "./binder.js";

const read = async (declared, text, options) => {
  const { values, faults } = await bind({ a: declared }, options?.json ? {} : { a: text }, options);
  return faults.length > 0 ? faults.map((fault) => fault.slice(2)) : values.a;
};
const spelt = (text) => JSON.stringify(text).replace(/[^ -~]/gu, (each) => `<${each.codePointAt(0).toString(16)}>`);

const UNSEEN = [..."\u200b\u200c\u200d\u200e\u2060\ufeff\u00ad\u3164\u034f\ufe0f\u202a\u2066\ufffc\u0008\u{e0020}"];
const FAMILY = "👩\u200d👩\u200d👧";
const PERSIAN = "می\u200cخواهم";

describe("text that looks the same", () => {
  it("is no answer when nothing of it can be seen", async () => {
    for (const text of [...UNSEEN, "\u2800", " \u200b\u00a0\u200b "]) {
      assert.deepEqual(await read(field.string({ required: true }), text), ["valueNotPresent"], spelt(text));
      assert.deepEqual(await read(field.string({ required: true }), "", { json: { a: text } }), ["valueNotPresent"]);
      assert.equal(await read(field.integer(), text), null, spelt(text));
      assert.deepEqual(await read(field.list(field.string()), [text, "x"]), ["x"], spelt(text));
    }
    const rows = field.list(field.object({ name: field.string(), age: field.byte({ required: true }) }));
    assert.deepEqual((await bind({ rows }, { "rows[0].name": "\u200b" })).faults, []);
  });

  it("is the same address, wherever the hidden character is", async () => {
    for (const unseen of UNSEEN) {
      for (const text of [`${unseen}ida@example.com`, `ida${unseen}@example.com`, `ida@example.com ${unseen}`]) {
        assert.equal(await read(field.email(), text), "ida@example.com", spelt(text));
      }
    }
  });

  const letters = field.string({ mask: "[\\p{L} '-]+" });
  const code = field.string({ mask: "[A-Z]{2} \\d{3}-\\d" });
  for (const [declared, text, expected] of [
    [letters, "Pen\u0303a", "Peña"],
    [letters, "O’Brien", "O'Brien"],
    [letters, "O´Brien", "O'Brien"],
    [letters, "Anne\u2011Marie\u00a0Lee", "Anne-Marie Lee"],
    [letters, `\u200f${PERSIAN}`, "میخواهم"],
    [field.string({ mask: "[\\p{L}\\u200c]+" }), `\u200f${PERSIAN}`, PERSIAN],
    [field.string({ mask: "[\\p{L}’ ]+" }), "d’Arc\u00a0x", "d’Arc x"],
    [field.string({ mask: "[ァ-ヶ]+" }), "ｶﾞｸ", "ガク"],
    [field.string({ mask: "[a-z.]+" }), "ﬁn…", "fin..."],
    [code, "ＡＢ\u3000１２３ー４", "AB 123-4"],
    [code, "\u202aAB ١٢٣–۴\u202c", "AB 123-4"],
    [code, "AB 12³-4", ["valueDoesNotMatch"]],
    [code, "\u0410B 123-4", ["valueDoesNotMatch"]],
    [field.integer({ mask: "\\d{3}", min: 200 }), "١٢٣", ["valueBelowMinimum"]],
    [field.integer(), "10²", ["invalidNumber"]],
    [field.string({ maxLength: 4 }), "Pen\u0303a\u200b", "Peña"],
    [field.string({ maxLength: 7 }), FAMILY, ["valueTooLong"]],
    [field.string({ minLength: 3 }), "ab\u200b", ["valueTooShort"]],
    [field.character(), "\u200bx", "x"],
    [field.enum(["Peña"]), "Pen\u0303a", "Peña"],
    [field.enum(["Don’t know", "Yes"]), "Don't know", "Don’t know"],
    [field.enum(["a-b", "a–b"]), "a–b", "a–b"],
    [field.enum(["Sole trader "]), "Sole trader ", "Sole trader "],
    [field.string({ expression: "this == 'DELETE'" }), "DELETE\u200b", "DELETE"],
    [field.of({ name: "own", convert: (text, { fail }) => (text === "a-1" ? 1 : fail("no")) }), "a‐１", 1],
    [field.email(), "o’brien＠example。com", "o'brien@example.com"],
    [field.email(), "jose\u0301@example.com", "josé@example.com"],
  ]) {
    it(`gives ${spelt(expected)} for ${spelt(text)} as ${declared.type} ${JSON.stringify(declared.options)}`, async () => {
      assert.deepEqual(await read(declared, text), expected);
    });
  }

  it("stays as typed where it passes as typed", async () => {
    for (const text of [FAMILY, PERSIAN, "“10²” – ＡＢ", "Pen\u0303a"]) {
      assert.equal(await read(field.text({ required: true, minLength: text.length }), text), text);
    }
  });

  it("is never another password", async () => {
    assert.deepEqual(await read(field.password({ mask: "[a-z']+" }), "it’s"), ["valueDoesNotMatch"]);
    assert.equal(await read(field.password({ required: true }), "\u200bｘ"), "\u200bｘ");
  });

  it("is not composed where a run of marks would stall the process", () => {
    const piled = `a${"\u0301\u0323".repeat(16)}`;
    assert.notEqual(piled.normalize("NFC"), piled);
    assert.equal(normalForm(piled), piled);
  });

  it("has one normal form", () => {
    assert.equal(normalForm("\u200bO’Pen\u0303a\u00a0１"), "O'Peña 1");
  });
});

describe("an e-mail address", () => {
  it("needs a domain that mail can reach", async () => {
    for (const domain of [
      "example",
      "example.",
      "example.c",
      "example.123",
      "example,com",
      "example..com",
      "10.0.0.1",
    ]) {
      assert.deepEqual(await read(field.email(), `ida@${domain}`), ["invalidEmail"], domain);
    }
    for (const domain of ["example.co.uk", "1.example", "пример.рф", "example.xn--p1ai", "उदाहरण.भारत", "localhost"]) {
      assert.equal(await read(field.email(), `ida@${domain}`), `ida@${domain}`);
    }
  });
});
