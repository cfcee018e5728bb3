import { type Context, localizableError, type Message } from "awning";
import { type BugDetails, type Component, fullName, PRIORITIES, STATUSES } from "../types.js";
import { oneLine } from "../words.js";
import { finderOf, readPercentage, readText } from "./cells.js";
import type { Column, Matching } from "./columns.js";
import { type DateOrder, orderOf, readDay, readInstant } from "./dates.js";
import type { Row, Table } from "./table.js";

interface ImportedBug extends BugDetails {
  readonly row: number;
  readonly openedOn: Date | undefined;
}

interface Choices extends Matching {
  readonly dateOrder?: DateOrder | null;
}

type Importer = Pick<Context, "services" | "t" | "user">;

export function cellsUnder({ headings, rows }: Table, heading: string | null | undefined): string[] {
  const at = headings.indexOf(heading ?? "");
  return rows.map(({ cells }) => cells[at] ?? "");
}

/** How to read a cell of each column. A reader gives undefined for a text that it cannot take. */
async function readersOf(table: Table, choices: Choices, { services, t }: Importer) {
  const orderIn = (column: Column): DateOrder =>
    orderOf(cellsUnder(table, choices[column])) ?? choices.dateOrder ?? "dayFirst";
  const [openedOrder, dueOrder] = [orderIn("openedOn"), orderIn("dueDate")];
  const accounts = await services.people.accounts();
  const byUsername = finderOf(accounts, ({ username }) => [username]);
  const byName = finderOf(accounts, (account) => [fullName(account), account.email]);
  return {
    shortDescription: (text: string) => oneLine(readText(text)),
    longDescription: readText,
    component: finderOf(await services.components.all(), ({ name }) => [name]),
    owner: (text: string) => byUsername(text) ?? byName(text),
    priority: finderOf(PRIORITIES, (priority) => [priority, t(`priority.${priority}`)]),
    status: finderOf(STATUSES, (status) => [status, t(`status.${status}`)]),
    openedOn: (text: string) => readInstant(text, openedOrder),
    dueDate: (text: string) => readDay(text, dueOrder),
    percentComplete: readPercentage,
  };
}

/** The table's rows as bugs, and what is wrong with them. Nothing is saved. */
export async function readBugs(
  table: Table,
  choices: Choices,
  importer: Importer,
): Promise<{ bugs: ImportedBug[]; problems: Message[] }> {
  const readers = await readersOf(table, choices, importer);
  const [firstComponent] = await importer.services.components.all();
  const problems: Message[] = [];

  function bugOf({ number, cells }: Row): ImportedBug {
    function read<C extends Column>(column: C, { required = false } = {}) {
      const heading = choices[column] ?? "";
      const text = cells[table.headings.indexOf(heading)];
      const value = text ? (readers[column](text) as ReturnType<(typeof readers)[C]>) : undefined;
      if (value === undefined && (text || required)) {
        const key = text ? `csv.bad.${column}` : "csv.missing";
        problems.push(localizableError(key, number, heading || importer.t(`bug.${column}`), text?.slice(0, 80)));
      }
      return value;
    }

    const shortDescription = read("shortDescription", { required: true }) ?? "";
    return {
      row: number,
      shortDescription,
      longDescription: read("longDescription") ?? shortDescription,
      component: read("component", { required: !firstComponent }) ?? (firstComponent as Component),
      owner: read("owner") ?? importer.user,
      priority: read("priority") ?? "Medium",
      status: read("status") ?? "New",
      openedOn: read("openedOn"),
      dueDate: read("dueDate") ?? null,
      percentComplete: read("percentComplete") ?? null,
    };
  }

  return { bugs: table.rows.map(bugOf), problems };
}
