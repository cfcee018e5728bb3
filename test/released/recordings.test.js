import { readFileSync } from "node:fs";
import { newSqliteDatabase } from "../support/database.js";
import { CHECKOUT, recordCommands, recordingPath, recordPages } from "./recording.js";
import { tours } from "./tours.js";

const MOST_LINES = 40;

const sectionsOf = (text) =>
  new Map(
    text.split(/^=== /m).map((section) => {
      const [title, ...lines] = section.trimEnd().split("\n");
      return [title, lines];
    }),
  );

/** The lines to take out (-) and put in (+), by the longest common subsequence. */
function changedLines(old, now) {
  const common = Array.from({ length: old.length + 1 }, () => new Uint16Array(now.length + 1));
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = now.length - 1; j >= 0; j--) {
      common[i][j] = old[i] === now[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  const changes = [];
  for (let i = 0, j = 0; i < old.length || j < now.length;) {
    if (old[i] === now[j]) [i, j] = [i + 1, j + 1];
    else if (i < old.length && (j === now.length || common[i + 1][j] >= common[i][j + 1]))
      changes.push(`- ${old[i++]}`);
    else changes.push(`+ ${now[j++]}`);
  }
  return changes;
}

function assertAsRecorded(name, kind, text) {
  const [old, now] = [readFileSync(recordingPath(`${name}.${kind}`), "utf8"), text].map(sectionsOf);
  const lines = [...new Set([...old.keys(), ...now.keys()])].flatMap((title) => {
    const changes = changedLines(old.get(title) ?? [], now.get(title) ?? []);
    return changes.length ? [`=== ${title}`, ...changes] : [];
  });
  if (lines.length === 0) return;
  const rest = lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more lines.`] : [];
  const advice = `To see it all, or to accept it: node test/released/record.js ${name}, then git diff.`;
  throw new Error(["It differs (- recorded, + now):", ...lines.slice(0, MOST_LINES), ...rest, advice].join("\n"));
}

for (const name of Object.keys(tours)) {
  describe(`The recording of ${name}`, function () {
    this.timeout(120_000);
    let database, pages;
    before(async () => {
      database = await newSqliteDatabase();
      pages = await recordPages(CHECKOUT, name, database);
    });

    it("has the same pages", () => assertAsRecorded(name, "pages", pages));

    it("has the same output of commands", async () => {
      assertAsRecorded(name, "commands", await recordCommands(CHECKOUT, name, database));
    });
  });
}
