// What an open run holds. The names of these members are a stored format.
import type { Values } from "../../forms/form.js";
import { itemPrefix } from "./steps.js";

type ByName<T> = Readonly<Record<string, readonly T[]>>;

/** A file that the store keeps for the run. */
export interface RunFile {
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly size: number;
}

/**
 * One filling of a step's form. It keeps the text as typed and the locale that it was typed in, so that it can be read
 * again, to the same meaning, in another language or by a changed definition. A loop has an empty one for each item.
 */
export interface Entry {
  /** Tells the items of a repeated step apart. */
  readonly id: number;
  readonly locale: string;
  readonly texts: ByName<string>;
  /** The names whose text is in a machine's notation. */
  readonly exact?: readonly string[] | undefined;
  /** The texts of secret fields, encrypted. */
  readonly secrets?: ByName<string> | undefined;
  readonly files?: ByName<RunFile> | undefined;
  /** In a draft: the lists whose rows may no longer stand where the accepted entry has them. */
  readonly editedLists?: readonly string[] | undefined;
  /** The fields that the person was asked. */
  readonly asked: readonly string[];
  /** The `under` of its step. */
  readonly under?: string | undefined;
  /** Hash of the field declarations at the time this was validated. */
  readonly stamp?: string | undefined;
  /** The validated values, where JSON can hold them. */
  readonly values?: Values | undefined;
}

export interface StepState {
  /** What was accepted: one entry, unless the step repeats. */
  items?: Entry[] | undefined;
  /** What was typed since, and is shown in its place. */
  drafts?: Entry[] | undefined;
  done?: boolean | undefined;
  /** The id of the next new item. An id is never used again, so a stale page cannot touch another item. */
  nextId?: number;
  /** By item id and check number: a digest of the answers for which a single-use check passed. */
  passed?: Record<string, string>;
  /** Errors that were found on another page, encoded, to be shown with this item. */
  problems?: { readonly item: number; readonly errors: string } | undefined;
  /** How often each kind of error was met. */
  met?: Record<string, number>;
}

export interface Progress {
  /** The version of the definition that last wrote it. */
  version: string;
  /** By address. A step has a state once the person has arrived there. */
  readonly steps: Map<string, StepState>;
  /** The page that the person was last sent to. Undefined until the first post. */
  at?: string | undefined;
  /** Every step was answered once, or the definition has changed: from then on, only the gaps are asked for. */
  asksOnlyGaps?: boolean;
  /** The query of the link that started the run, until the first post. */
  startQuery?: string | undefined;
  /** The key of a request that needs the run to itself for a while. */
  claim?: string | undefined;
}

/** What counts against the limits of a run, in bytes. */
export interface RunSize {
  readonly text: number;
  readonly files: number;
}

export function readProgress(data: string): Progress {
  const stored = JSON.parse(data) as Omit<Progress, "steps"> & { steps: [string, StepState][] };
  return { ...stored, steps: new Map(stored.steps) };
}

export function writeProgress(progress: Progress): string {
  return JSON.stringify({ ...progress, steps: [...progress.steps] });
}

/** Creates the state if there is none yet. */
export function stateOf({ steps }: Progress, address: string): StepState {
  let state = steps.get(address);
  if (!state) steps.set(address, (state = {}));
  return state;
}

export function acceptedEntry(state: StepState | undefined, id: number): Entry | undefined {
  return state?.items?.find((entry) => entry.id === id);
}

/** What the form of this item is filled with. */
export function shownEntry(state: StepState | undefined, id: number): Entry | undefined {
  return state?.drafts?.find((entry) => entry.id === id) ?? acceptedEntry(state, id);
}

export function accept(state: StepState, entry: Entry): void {
  state.items = [...without(state.items, entry.id), entry].sort((a, b) => a.id - b.id);
  if (entry.id >= (state.nextId ?? 0)) state.nextId = entry.id + 1;
  dropDraft(state, entry.id);
}

export function keepDraft(state: StepState, entry: Entry): void {
  state.drafts = [...without(state.drafts, entry.id), entry];
}

export function dropDraft(state: StepState, id: number): void {
  const drafts = without(state.drafts, id);
  state.drafts = drafts.length ? drafts : undefined;
  if (state.problems?.item === id) state.problems = undefined;
}

/** Removes an item, with all that was answered inside it. */
export function removeItem(progress: Progress, address: string, id: number): void {
  const state = stateOf(progress, address);
  state.items = without(state.items, id);
  dropDraft(state, id);
  for (const key in state.passed) if (key.startsWith(`${id} `)) delete state.passed[key];
  const prefix = itemPrefix(address, id);
  for (const inner of progress.steps.keys()) if (inner.startsWith(prefix)) progress.steps.delete(inner);
}

export function filesOfEntry(entry: Pick<Entry, "files"> | undefined): RunFile[] {
  return Object.values(entry?.files ?? {}).flat();
}

export function filesOf({ steps }: Progress): RunFile[] {
  return [...steps.values()].flatMap(({ items = [], drafts = [] }) => [...items, ...drafts].flatMap(filesOfEntry));
}

/** Text is measured as it is stored, with its names and escapes, so that no kind of input is free. */
export function sizeOfEntry(entry: Pick<Entry, "texts" | "secrets" | "files"> | undefined): RunSize {
  if (!entry) return { text: 0, files: 0 };
  const files = filesOfEntry(entry);
  const stored = JSON.stringify([entry.texts, entry.secrets ?? {}, files.map(({ name, type }) => name + type)]);
  return { text: Buffer.byteLength(stored), files: files.reduce((sum, { size }) => sum + size, 0) };
}

/** An item with a draft counts once, so that changing an answer needs no more room than giving it did. */
export function sizeOfItem(state: StepState | undefined, id: number): RunSize {
  const accepted = sizeOfEntry(acceptedEntry(state, id));
  const draft = sizeOfEntry(state?.drafts?.find((entry) => entry.id === id));
  return { text: Math.max(accepted.text, draft.text), files: Math.max(accepted.files, draft.files) };
}

export function sizeOf({ steps }: Progress): RunSize {
  const total = { text: 0, files: 0 };
  for (const state of steps.values()) {
    for (const id of new Set([...(state.items ?? []), ...(state.drafts ?? [])].map((entry) => entry.id))) {
      const { text, files } = sizeOfItem(state, id);
      total.text += text;
      total.files += files;
    }
  }
  return total;
}

function without(entries: readonly Entry[] = [], id: number): Entry[] {
  return entries.filter((entry) => entry.id !== id);
}
