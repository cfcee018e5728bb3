import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { describeOnEachDatabase } from "../support/database.js";
import { addBug, asScooby, at, bugOf, idsOf, messagesOf } from "./bugzooky.js";

const upload = (client, content) =>
  client.submit("/bugs/import", "next", { file: { name: "bugs.csv", type: "text/csv", content } });

/** The bugs that a file adds, when the columns are left as they were guessed. */
async function imported(client, content, choices) {
  const before = (await client.json("/bugs")).json.total;
  const preview = await (await upload(client, content)).submit("next", choices);
  assert.deepEqual(messagesOf(preview), []);
  await preview.submit("Import");
  return (await client.json("/bugs")).json.bugs.slice(before);
}

describeOnEachDatabase("Bugzooky's CSV", (newDatabase) => {
  let client;
  beforeEach(async () => (client = await asScooby(await newDatabase())));

  it("exports the filtered list with no cell that a spreadsheet would run, and imports it unchanged", async () => {
    const texts = { shortDescription: "=SUM(A1);@x", longDescription: '-1, "Größe"\nsecond line' };
    const bug = await addBug(client, {
      ...texts,
      priority: "Trivial",
      owner: 4,
      dueDate: "2027-03-04",
      percentComplete: 0.07,
    });
    const { body, headers } = await (await client.get(at("BugList", "?priority=Trivial"))).follow("Export CSV");
    assert.match(headers["content-disposition"], /bugs\.csv/);
    const [row, ...others] = parse(body, { bom: true, columns: true });
    assert.deepEqual([row["Short Description"], row["Long Description"][0], others], ["'=SUM(A1);@x", "'", []]);
    assert.deepEqual(await imported(client, body), [{ ...bug, id: 6 }]);
  });

  it("imports nothing until the preview is confirmed, and then once", async () => {
    const preview = await (
      await upload(client, "What,Who\nA moth,Velma Dinkly\n")
    ).submit("next", { shortDescription: "What", owner: "Who" });
    assert.match(preview.text, /1 new bug is ready to import\. A moth Row 2 .*Velma Dinkly/);
    assert.equal(idsOf(await client.get("/bugs")).length, 5);
    await Promise.all([1, 2].map(() => preview.submit("Import")));
    assert.equal(idsOf(await client.get("/bugs")).length, 6);
  });

  it("names the row and column of each error", async () => {
    const content = "Our bugs\n\nTitle,Priority,Due,Progress\nFine,low,,\n,Urgent,2026-02-31,0.5\n";
    assert.deepEqual(messagesOf(await (await upload(client, content)).submit("next")), [
      "Row 5, column 'Title': this cell must not be empty.",
      "Row 5, column 'Priority': 'Urgent' is not Blocker, Critical, High, Medium, Low or Trivial.",
      "Row 5, column 'Due': '2026-02-31' is not a date. Write it like 2026-03-01.",
      "Row 5, column 'Progress': write '0.5' with a percent sign, from 0% to 100%.",
    ]);
  });

  it("imports no row when one has gone bad since the preview", async () => {
    const preview = await (await upload(client, "Title,Owner\nFine,fred\nOrphan,scrappy\n")).submit("next");
    await client.submit(at("AdministerPeople"), "Save", { deleteIds: [2] });
    assert.match((await preview.submit("Import")).text, /Row 3, column 'Owner'/);
    assert.equal((await client.json("/bugs")).json.total, 5);
  });
});

describe("Bugzooky's CSV import", () => {
  let client;
  beforeEach(async () => (client = await asScooby()));

  const TEXT = 'Summary,Priority,Owner,Complete\n"Café, €5",High,velma,"12,5 %"\nMoth,Low,fred,\n';
  const separatedBy = (delimiter) => TEXT.replace(/("[^"]*")|,/g, (_, quoted) => quoted ?? delimiter);
  const FILES = {
    "UTF-8 with a mark and CRLF": `\uFEFF${TEXT.replaceAll("\n", "\r\n")}`,
    "UTF-16 with tabs": Buffer.from(`\uFEFF${separatedBy("\t")}`, "utf16le"),
    "UTF-16 big-endian": Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16(),
    "Windows-1252 with semicolons": Buffer.from(separatedBy(";").replace("€", "\x80"), "latin1"),
    "Excel's sep= line": `sep=;\n${separatedBy(";")}`,
    "a title, and empty rows": `Open bugs, as of today\n;;;\n\n${separatedBy(";").replace("\nMoth", "\n;;;\n\nMoth")};;;\n`,
    "other letter cases and spaces": separatedBy(" , ").replace(/Summary|Owner|High|velma/g, (word) =>
      word.toUpperCase(),
    ),
    "colour codes and padding": TEXT.replace("Moth", "\x1b[32mMoth\x1b[0m\0"),
    "a repeated header": TEXT.replace("Moth", `${TEXT.split("\n")[0]}\nMoth`),
  };
  for (const [name, content] of Object.entries(FILES)) {
    it(`reads ${name}`, async () => {
      const bugs = await imported(client, content);
      assert.deepEqual(
        bugs.map((bug) => [bug.shortDescription, bug.priority, bug.owner.username, bug.percentComplete]),
        [
          ["Café, €5", "High", "velma", 0.125],
          ["Moth", "Low", "fred", null],
        ],
      );
    });
  }

  it("reads a file of one column whose texts hold commas", async () => {
    const bugs = await imported(client, "Title\nSlow, then stuck\nRed, not green\nMoth\n");
    assert.deepEqual(
      bugs.map((bug) => bug.shortDescription),
      ["Slow, then stuck", "Red, not green", "Moth"],
    );
  });

  it("finds a header that it does not know under a title", async () => {
    const page = await upload(client, "Sightings\n\nWhat;Where\nA moth;Attic, north\nA bat;Cellar\n");
    assert.deepEqual(
      page
        .findAll("[name=shortDescription] option")
        .map(({ text }) => text)
        .slice(1),
      ["What", "Where"],
    );
  });

  it("asks about dates only where they are ambiguous", async () => {
    const content = "Title,Due Date\nA,03/04/2027\nB,5/5/27\n";
    const asked = await (await upload(client, content)).submit("next");
    assert.equal(asked.errors[0].field, "dateOrder");
    await (await asked.submit("next", { dateOrder: "monthFirst" })).submit("Import");
    assert.equal((await bugOf(client, 5)).dueDate, "2027-03-04");

    const settled = await imported(
      client,
      `${content}C,31.01.2027\nD,"Feb 3, 2027"\nE,1. März 2027\nF,2027-06-01 23:30\n`,
    );
    assert.deepEqual(
      settled.map(({ dueDate }) => dueDate),
      ["2027-04-03", "2027-05-05", "2027-01-31", "2027-02-03", "2027-03-01", "2027-06-01"],
    );
  });

  it("says why it cannot read a file", async () => {
    const cases = [
      ["", /bugs.csv is empty/],
      ["Title,Owner\n", /needs a row of headings/],
      ["PK\x03\x04", /is a workbook/],
      ['Title,Owner\nFine,fred\n"Open,fred\n', /^Row 3 opens a quotation mark/],
      ["Title,Owner\nOne, two,fred\n", /^Row 2 has more cells/],
      [Buffer.from("Title\n\xce\xf8\xe8\xe1\xea\xe0\n", "latin1"), /^Line 2 is not in UTF-8/],
      [`Title\n${"Moth\n".repeat(10_001)}`, /more than 10,000 rows/],
    ];
    for (const [content, expected] of cases) assert.match(messagesOf(await upload(client, content))[0], expected);
  });
});
