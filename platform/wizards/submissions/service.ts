// `services.submissions`.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Keys, StoredUpload } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { adoptOutbox, deleteJobs } from "../../store/jobs.js";
import type { Store } from "../../store/store.js";
import { openRunsOfUser } from "../../store/wizards/runs.js";
import { addWords, deleteWords, searchSubmissions, unindexedIds } from "../../store/wizards/search.js";
import {
  countSubmissions,
  deleteSubmission,
  filesOfSubmission,
  findSubmissions,
  listSubmissions,
  lockSubmission,
  quotesOfSubmission,
  type RowFilter,
  type SubmissionKey,
  type SubmissionRow,
  updateSubmission,
} from "../../store/wizards/submissions.js";
import { type Stats, statsOf } from "../analysis/stats.js";
import type { Wizard } from "../definition/wizard.js";
import { resumeKeyOf } from "../requests/tokens.js";
import { exportCsv, exportJson, type ExportSelection, exportRows } from "./export.js";
import { type KeptReview, reviewOfAnswers, stepTitleOf, titleOf, type WizardTexts } from "./review.js";
import type {
  DraftSummary,
  EraseHook,
  StoredSubmission,
  SubmissionFile,
  SubmissionFilter,
  SubmissionHandling,
  SubmissionPage,
  WizardSummary,
} from "./stored.js";
import { indexedWordsOf, wordsOf } from "./words.js";

export interface Submissions {
  /** The application's wizards, with their titles in `locale`. */
  wizards(locale?: string): WizardSummary[];
  /** How far people get in a wizard, and which errors they meet. */
  stats(wizard: string): Promise<Stats | undefined>;
  get(id: string): Promise<StoredSubmission | undefined>;
  /** A page of `limit` submissions, or of 50. */
  list(filter: SubmissionFilter & { after?: string | undefined; limit?: number | undefined }): Promise<SubmissionPage>;
  /** Every match, read a page at a time. */
  each(filter: SubmissionFilter): AsyncIterable<StoredSubmission>;
  count(filter: Omit<SubmissionFilter, "search">): Promise<number>;
  /** Changes nothing, and gives false, when the submission is gone or is no longer as `expected`. */
  update(id: string, changes: SubmissionHandling, expected?: SubmissionHandling): Promise<boolean>;
  files(id: string): Promise<SubmissionFile[]>;
  /** Undefined unless the file is that submission's. */
  file(id: string, fileId: string): Promise<SubmissionFile | undefined>;
  /** The text that `awning submissions` prints, in pieces. */
  export(filter: SubmissionFilter & { wizard: string }, format: "csv" | "json"): AsyncIterable<string>;
  /** The cells of the CSV, headings first, as plain text with nothing escaped. */
  rows(filter: SubmissionFilter & { wizard: string }): AsyncIterable<string[]>;
  /** The open runs of a signed-in person. */
  drafts(user: string): Promise<DraftSummary[]>;
  /** Erases a submission with its files and its queued jobs and mail. False when there was nothing of it. */
  erase(id: string): Promise<boolean>;
  /** Call it when a service is created, so that its own rows go with a submission. */
  onErase(hook: EraseHook): void;
}

export interface SubmissionsSetup {
  readonly store: Store;
  readonly keys: Keys;
  readonly wizards: readonly Wizard[];
  textsOf(wizard: string, locale?: string): WizardTexts;
  /** Removes what lies outside the database, and tells whether there was any. */
  eraseCopies(id: string): Promise<boolean>;
}

const PAGE = 50;
const LARGEST_PAGE = 1000;
const MOST_TERMS = 12;
/** Few enough that requests get the write lock in between. */
const BATCH = 50;
const READ_AT_ONCE = 200;

export class SubmissionService implements Submissions {
  readonly #setup: SubmissionsSetup;
  readonly #store: Store;
  readonly #eraseHooks: EraseHook[] = [];

  constructor(setup: SubmissionsSetup) {
    this.#setup = setup;
    this.#store = setup.store;
  }

  wizards(locale?: string): WizardSummary[] {
    return this.#setup.wizards.map((wizard) => {
      const { name, url, version, definition } = wizard;
      const texts = this.#setup.textsOf(name, locale);
      const steps = wizard.steps.map((step) => ({ name: step.name, title: stepTitleOf(texts, step) }));
      return { name, title: titleOf(texts, wizard), url: url || "/", version, steps, definition };
    });
  }

  async stats(name: string): Promise<Stats | undefined> {
    const wizard = this.#wizard(name);
    return wizard && statsOf(wizard, this.#store);
  }

  async get(id: string): Promise<StoredSubmission | undefined> {
    const [row] = await findSubmissions(this.#store, [id]);
    return row && this.#opened(row);
  }

  async list({ after, limit = PAGE, ...filter }: Parameters<Submissions["list"]>[0]): Promise<SubmissionPage> {
    if (!Number.isInteger(limit) || limit < 1 || limit > LARGEST_PAGE)
      throw new RangeError(`A page holds 1 to ${LARGEST_PAGE} submissions, not ${limit}.`);
    // It comes from a URL, so one that cannot be read only leads to the first page.
    const [, time, id] = /^(\d{1,15})\.(.+)$/.exec(after ?? "") ?? [];
    const rows = await this.#read(filter, id ? { finishedAt: Number(time), id } : undefined, limit + 1);
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      items: rows.slice(0, limit).map((row) => this.#opened(row)),
      next: last && `${last.finishedAt}.${last.id}`,
    };
  }

  async *each(filter: SubmissionFilter): AsyncGenerator<StoredSubmission> {
    for await (const row of this.#readAll(filter)) yield this.#opened(row);
  }

  async count(filter: SubmissionFilter): Promise<number> {
    if (filter.search) throw new TypeError("A search cannot be counted. Use list or each.");
    return countSubmissions(this.#store, rowFilterOf(filter));
  }

  update(id: string, changes: SubmissionHandling, expected: SubmissionHandling = {}): Promise<boolean> {
    return updateSubmission(this.#store, id, handlingOf(changes), handlingOf(expected));
  }

  async files(id: string): Promise<SubmissionFile[]> {
    const { db, files } = this.#store;
    const owned = db.selectFrom("awning_files").select(["id", "name", "type", "size"]);
    const rows = await owned.where("owner", "=", filesOfSubmission(id)).orderBy("name").execute();
    return rows.map((row) => new StoredUpload(files, row));
  }

  async file(id: string, fileId: string): Promise<SubmissionFile | undefined> {
    const { files } = this.#store;
    const found = await files.find(fileId);
    return found?.owner === filesOfSubmission(id) ? new StoredUpload(files, found) : undefined;
  }

  export(filter: SubmissionFilter & { wizard: string }, format: "csv" | "json"): AsyncIterable<string> {
    if (format !== "csv" && format !== "json") throw new TypeError(`An export is "csv" or "json", not "${format}".`);
    return (format === "csv" ? exportCsv : exportJson)(this.#store, this.#selection(filter));
  }

  rows(filter: SubmissionFilter & { wizard: string }): AsyncIterable<string[]> {
    return exportRows(this.#store, this.#selection(filter));
  }

  async drafts(user: string): Promise<DraftSummary[]> {
    return (await openRunsOfUser(this.#store, user)).flatMap(({ id, wizard: name, record, expiresAt }) => {
      const wizard = this.#wizard(name);
      if (!wizard) return [];
      const url = `${encodeURI(wizard.url)}/resume/${resumeKeyOf(this.#setup.keys, wizard, id)}`;
      return { wizard: name, url, record, expiresAt: new Date(expiresAt) };
    });
  }

  async erase(id: string): Promise<boolean> {
    const store = this.#store;
    await adoptOutbox(store, { all: true });
    const hadRows = await store.transaction(async () => {
      await lockSubmission(store, id);
      const [row] = await findSubmissions(store, [id]);
      if (row) {
        for (const hook of this.#eraseHooks) await hook({ id, wizard: row.wizard });
        await store.files.deleteOwned(filesOfSubmission(id));
        await deleteWords(store, id);
        await deleteSubmission(store, id);
      }
      // A wizard that does not store may still have queued a message, or quoted an answer.
      const hadQuotes = await store.receipts.delete(quotesOfSubmission(id));
      return (await deleteJobs(store, "submission", id)) > 0 || hadQuotes || row !== undefined;
    });
    return (await this.#setup.eraseCopies(id)) || hadRows;
  }

  onErase(hook: EraseHook): void {
    this.#eraseHooks.push(hook);
  }

  /** Indexes what a search would miss. The finish leaves that for later, so an application that never searches pays nothing. */
  async index(wizard: string, stopping?: AbortSignal): Promise<void> {
    const store = this.#store;
    for (let ids; !stopping?.aborted && (ids = await unindexedIds(store, wizard, BATCH)).length; await nextTurn()) {
      const sorted = ids.sort();
      await store.transaction(async () => {
        for (const id of sorted) await lockSubmission(store, id);
        for (const row of await findSubmissions(store, sorted)) {
          const { answers, review } = this.#opened(row);
          const shown = review.flatMap(({ rows }) => rows.flatMap(({ parts }) => parts.map(({ text }) => text)));
          await addWords(store, wizard, row, indexedWordsOf([row.id, ...textsIn(answers), ...shown]));
        }
      });
    }
  }

  #wizard(name: string): Wizard | undefined {
    return this.#setup.wizards.find((wizard) => wizard.name === name);
  }

  #selection(filter: SubmissionFilter & { wizard: string }): ExportSelection {
    // Both readings of a CSV export must see the same submissions.
    const until = filter.until ?? new Date(Date.now() + 1);
    return {
      wizard: this.#wizard(filter.wizard),
      read: () => this.#readAll({ ...filter, order: filter.order ?? "oldest", until }),
    };
  }

  async #read(filter: SubmissionFilter, after: SubmissionKey | undefined, most: number): Promise<SubmissionRow[]> {
    const store = this.#store;
    const { wizard, search } = filter;
    const rowFilter = { ...rowFilterOf(filter), after };
    if (!search?.trim()) return listSubmissions(store, rowFilter, most);
    if (wizard === undefined) throw new TypeError("A search needs a wizard.");
    const terms = wordsOf(search).slice(0, MOST_TERMS);
    if (!terms.length) return [];
    await this.index(wizard);
    const ids = (await searchSubmissions(store, { ...rowFilter, wizard }, terms, most)).map(({ id }) => id);
    const rows = new Map((await findSubmissions(store, ids)).map((row) => [row.id, row]));
    return ids.flatMap((id) => rows.get(id) ?? []);
  }

  /** A slow reader holds no connection between pages. */
  async *#readAll(filter: SubmissionFilter): AsyncGenerator<SubmissionRow> {
    for (let rows, after; (rows = await this.#read(filter, after, READ_AT_ONCE)).length; await nextTurn()) {
      yield* rows;
      after = rows.at(-1);
    }
  }

  #opened(row: SubmissionRow): StoredSubmission {
    const answers = JSON.parse(row.answers) as Values;
    return {
      ...row,
      ...(row.review ? (JSON.parse(row.review) as KeptReview) : this.#reviewToday(row.wizard, answers)),
      answers,
      finishedAt: new Date(row.finishedAt),
      locale: row.locale ?? this.#setup.textsOf(row.wizard).translator.locale,
      status: row.status || null,
      assignee: row.assignee || null,
    };
  }

  #reviewToday(name: string, answers: Values): KeptReview {
    const [wizard, texts] = [this.#wizard(name), this.#setup.textsOf(name)];
    return { title: wizard ? titleOf(texts, wizard) : name, review: reviewOfAnswers(answers, wizard, texts) };
  }
}

function handlingOf(handling: SubmissionHandling): Pick<RowFilter, "status" | "assignee"> {
  const given = (["status", "assignee"] as const).filter((key) => handling[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, handling[key] ?? ""]));
}

function rowFilterOf(filter: SubmissionFilter): RowFilter {
  const { wizard, user, since, until, order } = filter;
  // Otherwise a missing user id would list everybody's.
  if (wizard === undefined && user === undefined) throw new TypeError("Give a wizard or a user.");
  if (user === undefined && "user" in filter) throw new TypeError("The user is undefined.");
  const [from, to] = [since, until].map((time) => (time === undefined ? time : new Date(time).getTime()));
  if (Number.isNaN(from) || Number.isNaN(to)) throw new TypeError("since and until must be valid dates.");
  return { ...handlingOf(filter), wizard, user, since: from, until: to, order: order === "oldest" ? "asc" : "desc" };
}

function textsIn(value: unknown): string[] {
  if (typeof value === "string" || typeof value === "number") return [String(value)];
  if (typeof value !== "object" || value === null) return [];
  return "size" in value && "id" in value && "name" in value
    ? textsIn(value.name)
    : Object.values(value).flatMap(textsIn);
}
