import { type ControllerRequest, type Resolution, redirectToLocation } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { andThen } from "../../support/maybe-promise.js";
import { filesOfRun, type RunRow, writeRun } from "../../store/wizards/runs.js";
import type { RunInfo } from "../submissions/finisher.js";
import { type Ending, factsOf } from "../submissions/facts.js";
import type { Step, Wizard } from "../wizard.js";
import { answersOf, type Path, pathOf, type Reread, type Visit } from "./path.js";
import { filesOf, type Progress, readProgress, writeProgress } from "./progress.js";
import { type Occasion, readEntry } from "./reading.js";
import { revise } from "./revision.js";
import { firstExpiryOf, idIn, referenceOf } from "./run-id.js";

export type Query = Readonly<Record<string, string | number | undefined>>;

/** One person's way through a wizard, as one request sees it. Nothing is written until `save` or `close`. */
export class Run {
  readonly id: string;
  readonly progress: Progress;
  record: string | null;
  path: Path = { visits: [], next: undefined };
  #row: RunRow | undefined;
  #files: readonly string[];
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
    revise(wizard, this.progress);
    this.#row = row;
    this.#files = filesOf(this.progress).map(({ id }) => id);
  }

  /** Undefined before the first post. */
  get row(): RunRow | undefined {
    return this.#row;
  }

  get info(): RunInfo {
    return (this.#info ??= {
      id: this.id,
      reference: referenceOf(this.id),
      wizard: this.wizard.name,
      record: this.record,
    });
  }

  /** Call it after every change of the progress. */
  async findPath(): Promise<this> {
    const reread: Reread = (step, entry, earlier) =>
      andThen(
        readEntry({ request: this.request, step, earlier }, entry, entry.stamp !== step.stamp),
        ({ values, errors }) => (errors.size ? undefined : values),
      );
    this.path = await pathOf(this.wizard, this.progress, reread);
    return this;
  }

  /** Undefined for a step that is off the path, or not yet reached. */
  visitOf(name: string | undefined): Visit | undefined {
    return this.path.visits.find(({ step, isOpen }) => isOpen && step.name === name);
  }

  occasionOf(step: Step): Occasion {
    return { request: this.request, step, earlier: answersOf(this.path, step) };
  }

  /** The usual context, with more in it. */
  contextWith<T>(own: Values): T {
    return this.request.contextWith({ ...own, run: this.info });
  }

  get call() {
    return { exchange: { runtime: this.request } };
  }

  urlOf(page: string, query: Query = {}): string {
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    const search = given.map(([name, value]) => `${name}=${encodeURIComponent(value as string)}`).join("&");
    return addressOf(this.wizard, this.request, `/${this.token}/${page}`) + (search && `?${search}`);
  }

  redirectTo(page: string, query?: Query): Resolution {
    return redirectToLocation(this.urlOf(page, query));
  }

  async save(): Promise<void> {
    const files = filesOf(this.progress).map(({ id }) => id);
    for (const id of new Set(this.#files)) if (!files.includes(id)) await this.request.store.files.delete(id);
    this.#files = files;
    await this.#write("open", writeProgress(this.progress), null);
  }

  /** Erases the answers and the files. The row stays for a while, to tell later requests what happened. */
  async close(ending: Ending & RunRow["state"], location: string | null = null): Promise<void> {
    if (this.#files.length || filesOf(this.progress).length) {
      await this.request.store.files.deleteOwned(filesOfRun(this.id));
    }
    await this.#write(ending, JSON.stringify([...factsOf(this.progress, ending)]), location);
  }

  async #write(state: RunRow["state"], data: string, location: string | null): Promise<void> {
    const { id, wizard, record, request } = this;
    const earlier = this.#row;
    const owner = state === "open" ? request.session.keep() : request.session.claim();
    // It moves in steps, so that most posts leave it alone.
    const least = Date.now() + wizard.lifetime;
    const expiresAt =
      earlier && earlier.expiresAt >= least ? earlier.expiresAt : Math.ceil(least + wizard.lifetime / 1000);
    this.#row = {
      id,
      record,
      state,
      location,
      data,
      wizard: wizard.name,
      owner: earlier?.owner ?? owner,
      user: request.session.user ?? earlier?.user ?? null,
      expiresAt: Math.max(expiresAt, firstExpiryOf(id)),
    };
    await writeRun(request.store, this.#row, earlier);
  }
}

/** The address of the wizard's start, or of a path below it. */
export function addressOf(wizard: Wizard, request: ControllerRequest, below = ""): string {
  return request.context.request.base + encodeURI(wizard.url) + below || "/";
}
