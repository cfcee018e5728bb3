// Rewrites the recordings: node test/released/record.js [--from <a built checkout>] [tour …]
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { newSqliteDatabase } from "../support/database.js";
import { CHECKOUT, recordCommands, recordingPath, recordPages } from "./recording.js";
import { tours } from "./tours.js";

const { values, positionals } = parseArgs({ options: { from: { type: "string" } }, allowPositionals: true });
const checkout = resolve(values.from ?? CHECKOUT);

for (const name of positionals.length ? positionals : Object.keys(tours)) {
  if (!Object.hasOwn(tours, name))
    throw new Error(`No tour is named "${name}". Name ${Object.keys(tours).join(", ")}.`);
  const database = await newSqliteDatabase();
  writeFileSync(recordingPath(`${name}.pages`), await recordPages(checkout, name, database));
  writeFileSync(recordingPath(`${name}.commands`), await recordCommands(checkout, name, database));
}
console.log("Recorded. Read the git diff of test/released before you commit it.");
