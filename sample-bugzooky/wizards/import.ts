import { field, localizableError, localizableMessage, redirect, type UploadedFile, wizard } from "awning";
import { type Column, COLUMNS, guessMatching } from "../tracker/csv/columns.js";
import { DATE_ORDERS, orderOf } from "../tracker/csv/dates.js";
import { cellsUnder, readBugs } from "../tracker/csv/import.js";
import { readTable, type Table } from "../tracker/csv/table.js";

const MOST_PROBLEMS = 20;
const PREVIEW_ROWS = 10;

/** The upload step has checked that the file can be read. */
const tableOf = async (file: UploadedFile): Promise<Table> => (await readTable(file)).table as Table;
const isAmbiguous = (table: Table, heading: string | null): boolean => !orderOf(cellsUnder(table, heading));
const heading = (column: Column) => field.string({ label: `bug.${column}` });

export default wizard({
  url: "/bugs/import",
  title: "import.title",
  review: false,
  save: false,
  cancel: "/bugzooky/BugList.action",
  expires: "1d",
  steps: {
    upload: {
      fields: { file: field.file({ required: true }) },
      async check({ form, errors }) {
        const { problem } = await readTable(form.file);
        if (problem) errors.add("file", problem);
      },
    },
    columns: {
      view: "import/columns",
      fields: {
        shortDescription: field.string({ required: true, label: "bug.shortDescription" }),
        longDescription: heading("longDescription"),
        component: heading("component"),
        owner: heading("owner"),
        priority: heading("priority"),
        status: heading("status"),
        openedOn: heading("openedOn"),
        dueDate: heading("dueDate"),
        percentComplete: heading("percentComplete"),
        dateOrder: field.enum(DATE_ORDERS),
      },
      async model({ answers, form }) {
        const table = await tableOf(answers.file);
        const isMatched = table.headings.includes(form.shortDescription ?? "");
        return {
          columns: COLUMNS,
          headings: table.headings,
          guesses: isMatched ? {} : guessMatching(table.headings),
          asksDateOrder: table.headings.some((each) => isAmbiguous(table, each)),
        };
      },
      async check(context) {
        const { answers, form, errors } = context;
        const table = await tableOf(answers.file);
        for (const column of COLUMNS) {
          const chosen = form[column];
          if (chosen !== null && !table.headings.includes(chosen))
            errors.add(column, localizableError("csv.noSuchColumn"));
        }
        if (!form.dateOrder && (isAmbiguous(table, form.openedOn) || isAmbiguous(table, form.dueDate))) {
          errors.add("dateOrder", localizableError("csv.ambiguousDates"));
        }
        if (errors.size) return;

        const { problems } = await readBugs(table, form, context);
        for (const problem of problems.slice(0, MOST_PROBLEMS)) errors.addGlobal(problem);
        if (problems.length > MOST_PROBLEMS) errors.addGlobal(localizableError("csv.moreProblems", problems.length));
      },
    },
    preview: {
      view: "import/preview",
      async model(context) {
        const { bugs } = await readBugs(await tableOf(context.answers.file), context.answers, context);
        return { count: bugs.length, bugs: bugs.slice(0, PREVIEW_ROWS) };
      },
    },
  },
  // Every check has just run again, and this is one transaction: all the rows are imported, or none.
  async finish(context) {
    const { answers, messages, services, user } = context;
    const { bugs } = await readBugs(await tableOf(answers.file), answers, context);
    for (const bug of bugs) await services.bugs.open(bug, user, { openedOn: bug.openedOn });
    messages.add(localizableMessage("import.done", bugs.length));
    return redirect("bug-list");
  },
});
