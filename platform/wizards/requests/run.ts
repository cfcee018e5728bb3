import { hash } from "node:crypto";
import { type ControllerRequest, randomId, redirectToLocation, type Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { choicesFrom, type OfferedChoice, type OfferedChoices } from "../../forms/offered-choices.js";
import type { UploadedFile } from "../../forms/input.js";
import { type Claim, takeClaim } from "../../store/claims.js";
import { filesOfRun, findRun, lockRun, type RunRow, writeRun } from "../../store/wizards/runs.js";
import { AwningError } from "../../support/errors.js";
import { factsOf } from "../analysis/stats.js";
import type { StepContext } from "../definition/declare.js";
import type { RunInfo } from "../definition/finisher.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { answersOf, type ConvertEntry, openVisit, type Path, pathOf, type Visit } from "../engine/path.js";
import { filesOf, type Progress, readProgress, type RunFile, stateOf, writeProgress } from "../engine/progress.js";
import { revise } from "../engine/revision.js";
import { type PageQuery, type ShownRun, wizardUrl } from "../pages/page.js";
import { bindEntry, type StepScope } from "./binding.js";
import { firstExpiryOf, idIn, PAGE_KEY, pageKeyOf } from "./tokens.js";

/** Another post has changed the run since this one read it, so this one starts again. */
export class RunChanged extends Error {}

const CLOSED_COOKIE = "awning-closed";
/** How long a file stays when the node dies before it has saved the run. */
const UNSAVED_FILE_LIFETIME = 60 * 60 * 1000;
// No letter that is easily taken for a digit, and no vowel to spell a word with.
const REFERENCE_CHARACTERS = "23456789BCDFGHJKMNPQRSTVWXZ";

/** One person's way through a wizard, as one request sees it. Nothing is written until `save`, `claim` or `close`. */
export class Run implements ShownRun {
  readonly id: string;
  readonly progress: Progress;
  /** The definition has changed since its last post. */
  readonly isRevised: boolean;
  record: string | null;
  path: Path<Step> = { visits: [], next: undefined };
  /** The session that began it has ended, and this one takes its place. */
  isAdopted = false;
  /** It is a user's, whose session has ended. A post may leave a draft, and is shown nothing of the run. */
  needsLogin = false;
  /** Only the posted step is known, so its page cannot say how far the run has come. */
  isPartial = false;
  /** The address that the request is for. If it lies in a loop's new item, that item is on the path. */
  opening: string | undefined;
  /** The claim that this request has on it. */
  ownClaim: Claim | undefined;
  #row: RunRow | undefined;
  #savedFiles: ReadonlySet<string>;
  #unsavedFiles: string[] = [];
  #info: RunInfo | undefined;

  constructor(
    readonly wizard: Wizard,
    readonly request: ControllerRequest,
    readonly token: string,
    row?: RunRow,
  ) {
    this.id = idIn(token) as string;
    this.record = row?.record ?? null;
    this.progress = row?.state === "open" ? readProgress(row.data) : { version: wizard.version, steps: new Map() };
    this.opening = request.input.path.get("_page");
    this.#row = row;
    this.#savedFiles = this.#fileIds();
    this.isRevised = this.progress.version !== wizard.version;
    revise(wizard, this.progress);
  }

  /** Undefined before the first post. */
  get row(): RunRow | undefined {
    return this.#row;
  }

  get info(): RunInfo {
    const { id, wizard, record } = this;
    return (this.#info ??= { id, reference: referenceOf(id), wizard: wizard.name, record });
  }

  get hiddenInputs(): ShownRun["hiddenInputs"] {
    const { keys, session, input } = this.request;
    if (this.needsLogin) return [[PAGE_KEY, pageKeyOf(keys, this.wizard, this.id, 0)]];
    // Nothing has shown that a partial run is this person's, so its page gets no key that the post did not bring.
    if (this.isPartial || session.expiresAt === undefined) return [[PAGE_KEY, input.text(PAGE_KEY) ?? ""]];
    return [[PAGE_KEY, pageKeyOf(keys, this.wizard, this.id, session.expiresAt)]];
  }

  /** Call it after every change of the progress. */
  async findPath(): Promise<this> {
    const convert: ConvertEntry<Step> = async (step, entry, earlier) => {
      const isOutdated = entry.stamp !== step.stamp;
      const { values, errors } = await bindEntry({ request: this.request, step, earlier }, entry, isOutdated);
      return errors.size ? undefined : values;
    };
    this.path = await pathOf(this.wizard, this.progress, convert, this.opening);
    return this;
  }

  visitAt(address: string | undefined): Visit<Step> | undefined {
    return openVisit(this.path, address);
  }

  scopeOf({ step, address }: Visit<Step>): StepScope {
    return { request: this.request, step, earlier: answersOf(this.path, address) };
  }

  /** The context for the application's functions. */
  contextWith<T = StepContext>(members: Values): T {
    return this.request.contextWith({ ...members, run: this.info });
  }

  async choicesOf(visit: Visit<Step>, form: Values, names: readonly string[]): Promise<OfferedChoices> {
    const { request, wizard } = this;
    const { step, address } = visit;
    const found = new Map<string, OfferedChoice[]>();
    for (const [name, load] of Object.entries(step.definition.options ?? {})) {
      if (!names.includes(name)) continue;
      const context = this.contextWith({ form, answers: answersOf(this.path, address) });
      const options = await request.store.outsideTransaction(async () => load(context));
      if (!Array.isArray(options)) {
        const what = `The options of the field "${name}" are not a list.`;
        throw new AwningError("AWN_BAD_WIZARD", what, { file: wizard.file, fix: "Return a list of { value, label }." });
      }
      found.set(name, choicesFrom(options, step.form.fields[name], request.formats, request.context));
    }
    return found;
  }

  urlOf(page: string, query: PageQuery = {}): string {
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    const search = given.map(([name, value]) => `${name}=${encodeURIComponent(value as string)}`).join("&");
    return wizardUrl(this.wizard, this.request, `/${this.token}/${page}`) + (search && `?${search}`);
  }

  redirectTo(page: string, query?: PageQuery): Resolution {
    return redirectToLocation(this.urlOf(page, query));
  }

  /** Saves the run, and sends the person to a page of it. Only a step gets the query. */
  async saveAndGoTo(page: string, query?: PageQuery): Promise<Resolution> {
    const { progress, path, wizard } = this;
    const isStep = this.visitAt(page) !== undefined;
    // The statistics count an arrival by the state.
    if (isStep || page === wizard.pages.review) stateOf(progress, page);
    if (page !== wizard.pages.saved) progress.at = page;
    if (!path.next) progress.asksOnlyGaps = true;
    await this.save();
    return this.redirectTo(page, isStep ? query : undefined);
  }

  /** The file becomes the run's own when the run is saved. */
  async storeFile(file: UploadedFile): Promise<RunFile> {
    const stored = await this.request.store.files.put(file, { expiresAt: Date.now() + UNSAVED_FILE_LIFETIME });
    this.#unsavedFiles.push(stored.id);
    return stored;
  }

  /** Writes the run in the request's transaction. Throws `RunChanged` if another post has written it meanwhile. */
  async save(): Promise<void> {
    this.progress.claim = undefined;
    await this.#writeProgress();
  }

  /** Writes the run at once, so that it stays even if the rest of the request fails. */
  async commit(): Promise<void> {
    const { store } = this.request;
    await store.outsideTransaction(() => store.transaction(() => this.#writeProgress()));
  }

  /**
   * Commits the run, and makes other posts to it wait until this request has ended. It comes before work that must not
   * be done twice, and holds no lock in the database.
   */
  async claim(): Promise<void> {
    if (this.ownClaim) return this.commit();
    this.progress.claim = `run-claim:${randomId()}`;
    this.ownClaim = await takeClaim(this.request.store, this.progress.claim, () => this.#writeProgress());
  }

  /** Erases the answers and the files. The row stays for a while, to tell later requests what happened. */
  async close(ending: "finished" | "cancelled", location: string | null = null): Promise<void> {
    await this.#write(ending, JSON.stringify([...factsOf(this.progress, ending)]), location);
    if (this.#savedFiles.size) await this.request.store.files.deleteOwned(filesOfRun(this.id));
    // Chromium keeps even a `no-store` page in its back-forward cache, until one of the site's cookies changes.
    this.request.context.response.cookie(CLOSED_COOKIE, randomId(), { maxAge: 1 });
  }

  async hasChanged(): Promise<boolean> {
    return (await findRun(this.request.store, this.id))?.data !== this.#row?.data;
  }

  /** Gives up what this attempt holds, before the post starts again. */
  async abandon(): Promise<void> {
    for (const id of this.#unsavedFiles) await this.request.store.files.delete(id);
    await this.ownClaim?.release();
  }

  #fileIds(): Set<string> {
    return new Set(filesOf(this.progress).map(({ id }) => id));
  }

  async #writeProgress(): Promise<void> {
    const { files } = this.request.store;
    this.#row = await this.#write("open", writeProgress(this.progress), null);
    const held = this.#fileIds();
    for (const id of this.#unsavedFiles) if (held.has(id)) await files.move(id, filesOfRun(this.id));
    for (const id of [...this.#savedFiles, ...this.#unsavedFiles]) if (!held.has(id)) await files.delete(id);
    this.#savedFiles = held;
    this.#unsavedFiles = [];
  }

  async #write(state: RunRow["state"], data: string, location: string | null): Promise<RunRow> {
    const { id, wizard, record } = this;
    const { session, store } = this.request;
    const earlier = this.#row;
    const owner = state === "open" ? session.keep() : session.claim();
    // The expiry moves in steps, so that most posts leave it alone.
    const least = Date.now() + wizard.lifetime;
    const expiresAt =
      earlier && earlier.expiresAt >= least ? earlier.expiresAt : Math.ceil(least + wizard.lifetime / 1000);
    const row: RunRow = {
      id,
      record,
      state,
      location,
      data,
      wizard: wizard.name,
      owner: earlier && !this.isAdopted ? earlier.owner : owner,
      user: session.user ?? earlier?.user ?? null,
      expiresAt: Math.max(expiresAt, firstExpiryOf(id)),
    };
    // The lock keeps the sweep from deleting a run that this post renews.
    await lockRun(store, id);
    if (!(await writeRun(store, row, earlier))) throw new RunChanged();
    return row;
  }
}

/** Like `7KQ2-M9XD-4HTB`. It tells nothing of the id. */
function referenceOf(id: string): string {
  const bytes = hash("sha256", id, "buffer").subarray(0, 12);
  const characters = [...bytes].map((byte) => REFERENCE_CHARACTERS[byte % REFERENCE_CHARACTERS.length]).join("");
  return `${characters.slice(0, 4)}-${characters.slice(4, 8)}-${characters.slice(8)}`;
}
