import assert from "node:assert/strict";
import fc from "fast-check";
import { Liquid } from "liquidjs";
import { appWith } from "../support/app.js";

const MACHINE_ZONES = ["UTC", "America/New_York", "Pacific/Kiritimati", "Pacific/Apia", "Australia/Lord_Howe"];
const machineZone = process.env.TZ;

afterEach(() => {
  if (machineZone === undefined) delete process.env.TZ;
  else process.env.TZ = machineZone;
});

/** Gives a function that renders `source` with `value`, in an application of that zone. */
async function pageWith(source, timeZone) {
  const client = await appWith({
    "awning.config.json": { timeZone },
    "actions/page.ts": `import { action } from "awning";
      export default action({ url: "/", view: "page", model: () => ({ value: globalThis.shownDate }), events: {} });`,
    "views/page.liquid": source,
  });
  return async (value) => {
    globalThis.shownDate = value;
    return (await client.get("/").finally(() => delete globalThis.shownDate)).html;
  };
}

async function assertWritesOnEveryMachine(source, timeZone, rows) {
  const render = await pageWith(source, timeZone);
  for (const zone of MACHINE_ZONES) {
    process.env.TZ = zone;
    for (const [value, expected] of rows) assert.equal(await render(value), expected, `${value} on ${zone}`);
  }
}

describe("Liquid's date filters, whatever the machine's zone", () => {
  it("keep a plain date on its day", async () => {
    const source = `{{ value | date: "%F %a" }}, {{ value | date: "%-d", "Pacific/Honolulu" }}, {{ value | date_to_string }},
      {{- value | date_to_long_string: "ordinal", "US" | prepend: " " }}`;
    for (const timeZone of ["America/Los_Angeles", "Asia/Tokyo"]) {
      await assertWritesOnEveryMachine(source, timeZone, [
        ["2026-03-01", "2026-03-01 Sun, 1, 01 Mar 2026, March 1st, 2026"],
        ["March 1, 2026", "2026-03-01 Sun, 1, 01 Mar 2026, March 1st, 2026"],
        // Samoa skipped this day.
        ["2011-12-30", "2011-12-30 Fri, 30, 30 Dec 2011, December 30th, 2011"],
      ]);
    }
  });

  it("show an instant in the application's zone, in whichever form it comes", async () => {
    const instant = new Date("2026-03-08T01:30:00Z");
    const forms = [
      ...[instant, instant / 1000, String(instant / 1000), instant.toISOString(), instant.toUTCString()],
      ...["2026-03-08 01:30:00.123456+00", "2026-03-07T20:30:00-05:00", "March 7, 2026 8:30 pm -0500"],
    ];
    // New York's clocks skip 02:30 on that day.
    const expected = "2026-03-08T02:30:00+01:00 / Sun, 08 Mar 2026 02:30:00 +0100 / 10:30 Asia/Tokyo / 07:00 +0530";
    const source = `{{ value | date_to_xmlschema }} / {{ value | date_to_rfc822 }} / {{ value | date: "%R %Z", "Asia/Tokyo" }} /
      {{- value | date: " %R %z", -330 }}`;
    await assertWritesOnEveryMachine(
      source,
      "Europe/Berlin",
      forms.map((value) => [value, expected]),
    );
  });

  it("take a time with no zone to be in the application's, and leave alone what is no date", async () => {
    await assertWritesOnEveryMachine("{{ value | date_to_xmlschema }}", "Europe/Berlin", [
      ["2026-03-08T02:30", "2026-03-08T02:30:00+01:00"],
      ["2026-07-01 12:00:00", "2026-07-01T12:00:00+02:00"],
      ["2026-10-25T02:30", "2026-10-25T02:30:00+02:00"],
      ["2026-10-25T03:30", "2026-10-25T03:30:00+01:00"],
      ["2026-07-01", "2026-07-01T00:00:00+02:00"],
      ["soon", "soon"],
      [null, ""],
    ]);
  });

  it("write every directive as liquidjs does on a machine in UTC", async () => {
    process.env.TZ = "UTC";
    const letters = [..."aAbBcCdDeFgGhHIjklLmMnNpPqrRsStTuUVwWxXyYzZ%J"];
    const format = ["", "-", "_", "^", "#", ":", "010", "12", "2", "E"].flatMap((flags) =>
      letters.map((letter) => `%${flags}${letter}`),
    );
    const source = `{{ value | date }} {{ value | date: "${format.join("|")}" }} {{ value | date_to_string: "ordinal" }}`;
    const [render, reference] = [await pageWith(source, "UTC"), new Liquid({ locale: "en-US" })];
    const anyDate = fc.date({ min: new Date("1800-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
    const nearNewYear = fc.tuple(fc.integer({ min: 1990, max: 2040 }), fc.integer({ min: -4, max: 8 }));
    const dates = fc.oneof(
      anyDate,
      nearNewYear.map(([year, day]) => new Date(Date.UTC(year, 0, day, 12))),
    );
    for (const value of fc.sample(dates, { seed: 13, numRuns: 150 })) {
      assert.equal(await render(value), reference.parseAndRenderSync(source, { value }));
    }
  });

  it("work in a field's expression", async () => {
    const client = await appWith({
      "awning.config.json": { timeZone: "Asia/Tokyo" },
      "actions/book.ts": `import { action, field, json } from "awning";
        export default action({ url: "/", events: { save: () => json({}) }, fields: {
          day: field.date({ expression: '(this | date: "%d") == "01"' }),
          at: field.datetime({ expression: '(this | date: "%H") == "09"' }),
        } });`,
    });
    for (const zone of MACHINE_ZONES) {
      process.env.TZ = zone;
      const statusOf = async (day, at) => (await client.json("/?_eventName=save", { day, at })).status;
      assert.equal(await statusOf("2026-03-01", "2026-03-01T00:00:00Z"), 200);
      assert.equal(await statusOf("2026-03-02", "2026-03-01T00:00:00Z"), 422);
      assert.equal(await statusOf("2026-03-01", "2026-03-01T09:00:00Z"), 422);
    }
  });
});

describe("the format filter, given what a database returns", () => {
  it("applies a pattern to an instant", async () => {
    const forms = [new Date("2026-02-28T23:05:00Z"), "2026-02-28T23:05:00.000Z", "2026-02-28 23:05:00.123456+00"];
    await assertWritesOnEveryMachine('{{ value | format: pattern: "yyyy/MM/dd HH:mm" }}', "Asia/Tokyo", [
      ...forms.map((value) => [value, "2026/03/01 08:05"]),
      ["2026-03-01", "2026/03/01 00:00"],
    ]);
  });

  it("applies a pattern to a whole number that is text, and otherwise leaves its digits alone", async () => {
    const render = await pageWith('{{ value | format: pattern: "#,##0.00" }} {{ value | format }}', "UTC");
    assert.equal(await render("1234"), "1,234.00 1234");
    assert.equal(await render("01234"), "01234 01234");
  });
});
