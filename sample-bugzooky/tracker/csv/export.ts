import type { Bug } from "../types.js";

// In every language, so that a script can rely on them. The import knows these headings.
const COLUMNS: Record<string, (bug: Bug) => unknown> = {
  // A spreadsheet that meets "ID" first takes the file for the SYLK format.
  "Bug ID": ({ id }) => id,
  "Opened On": ({ openedOn }) => openedOn.toISOString(),
  "Short Description": ({ shortDescription }) => shortDescription,
  "Long Description": ({ longDescription }) => longDescription,
  Component: ({ component }) => component.name,
  Priority: ({ priority }) => priority,
  Status: ({ status }) => status,
  "Assigned To": ({ owner }) => owner.username,
  "Due Date": ({ dueDate }) => dueDate,
  "Percent Complete": ({ percentComplete: part }) =>
    part === null ? null : `${Number((part * 100).toPrecision(12))}%`,
};

const BATCH = 200;

export async function* bugsAsCsv(bugs: AsyncIterable<Bug>): AsyncIterable<string> {
  const { stringify } = await import("csv-stringify/sync");
  // Text that starts like a formula gets an apostrophe. Quotes keep a spreadsheet that splits at ";" out of a cell.
  const options = { escape_formulas: true, quoted_match: /[;\t\r\n]/, record_delimiter: "\r\n" };
  // The byte-order mark tells Excel that the file is UTF-8.
  yield stringify([Object.keys(COLUMNS)], { ...options, bom: true });

  const rows: unknown[][] = [];
  for await (const bug of bugs) {
    rows.push(Object.values(COLUMNS).map((cellOf) => cellOf(bug)));
    if (rows.length === BATCH) yield stringify(rows.splice(0), options);
  }
  yield stringify(rows, options);
}
