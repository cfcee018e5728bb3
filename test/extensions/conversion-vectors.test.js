import assert from "node:assert/strict";
import { mock } from "node:test";
import { referenceData } from "../support/reference-data.js";
import { convert } from "./notation.js";

const vectors = referenceData("stripes/vectors.json");

const NAMES = { float: "number", double: "number", bigDecimal: "decimal" };
const options = { values: ["Blocker", "Critical", "High", "Medium", "Low", "Trivial"] };
const INVALID_NUMBER = "converter.number.invalidNumber";
const INVALID_DATE = "converter.date.invalidDate";

/** Where Awning differs on purpose from an answer that is no quirk. docs/conversion.md gives the reasons. */
const EXCEPTIONS = {
  "double en-US −5": "-5",
  "float en-US 3.5E38": "3.5e+38",
  "date en-US Wednesday, January 31, 2007": "2007-01-31",
  // Stripes refuses these four, though each can mean only one day.
  "date en-US Jan 1st, 2007": "2007-01-01",
  "date en-US Sept 5, 2007": "2007-09-05",
  "date fr-FR 15 aout 2007": "2007-08-15",
  "date fr-FR 1er mai 2007": "2007-05-01",
  "date en-US Wed Jan 31 10:30:00 GMT 2007": INVALID_DATE,
};

/** The right answer for each quirk. */
const QUIRKS = {
  "integer en-US +42": "42",
  "integer en-US 12,34": INVALID_NUMBER,
  "integer en-US 1e3": "1000",
  "integer de-DE 1.5": INVALID_NUMBER,
  "integer fr-FR 1 234": "1234",
  "long en-US 9223372036854775808": "converter.long.outOfRange",
  "long en-US -99999999999999999999": "converter.long.outOfRange",
  "float en-US 16777217": "16777217",
  "float de-DE 3.14": INVALID_NUMBER,
  "double en-US 1.5e3": "1500",
  "double en-US 1.5E+3": "1500",
  "double en-US 1,5": INVALID_NUMBER,
  "double en-US NaN": INVALID_NUMBER,
  "double en-US 1E400": "converter.number.outOfRange",
  "double de-DE 19.99": INVALID_NUMBER,
  "double fr-FR 1 234,56": "1234.56",
  "bigInteger en-US 12.99": INVALID_NUMBER,
  "percentage de-DE 19%": "0.19",
  "percentage de-DE 19 %": "0.19",
  "percentage de-DE 12,5": "0.125",
  "percentage fr-FR 5,5 %": "0.055",
  "percentage fr-FR 20": "0.2",
  "boolean en-US checked": "converter.boolean.invalidBoolean",
  "boolean en-US 1.0": "converter.boolean.invalidBoolean",
  "boolean de-DE ja": "true",
  "boolean fr-FR oui": "true",
  "character en-US yes": "converter.character.invalidCharacter",
  "date en-US 1/2/3": INVALID_DATE,
  "date en-US 1/31/2007 10:30": INVALID_DATE,
  "date en-US 1/31/2007xyz": INVALID_DATE,
  "date en-US 2007-01-31T10:30:00Z": INVALID_DATE,
  "date en-US 1/31/207": INVALID_DATE,
  "date en-GB 5 Sep 2007": "2007-09-05",
  "date de-DE 24. Dez. 2007": "2007-12-24",
  "date de-DE 24.12.": "2026-12-24",
  "date fr-FR 3 févr. 2007": "2007-02-03",
  "email en-US Jane Doe <jane@example.com>": "converter.email.invalidEmail",
  "creditCard en-US 2223003122003222": "2223003122003222",
  "creditCard en-US 3530111333300000": "3530111333300000",
  "creditCard en-US visa 4111111111111111": "converter.creditCard.invalidCreditCard",
};

const nameOf = ({ type, locale, input }) => `${type} ${locale} ${input.replace(/\s/g, " ")}`;

function assertAnswers(cases, expectedOf) {
  assert.ok(cases.length > 0);
  const answerOf = ({ type, locale, input }) => {
    const result = convert(NAMES[type] ?? type, input.trim(), locale, { options });
    return result.error ?? String(result);
  };
  const listing = (answer) => cases.map((vector) => `${nameOf(vector)} → ${answer(vector)}`);
  assert.deepEqual(listing(answerOf), listing(expectedOf));
}

(vectors ? describe : describe.skip)("converters, against the recorded answers of Stripes", () => {
  before(() => mock.method(Date, "now", () => Date.parse(vectors.method.today)));
  after(() => mock.restoreAll());

  it("gives the same answer wherever it is no quirk, but for the listed exceptions", () => {
    const sound = vectors.converters.filter(({ quirk }) => !quirk);
    assertAnswers(sound, (vector) => EXCEPTIONS[nameOf(vector)] ?? vector.error ?? vector.value);
  });

  it("gives the right value or an error for each quirk", () => {
    const quirks = vectors.converters.filter(({ quirk }) => quirk);
    assertAnswers(quirks, (vector) => QUIRKS[nameOf(vector)]);
  });
});
