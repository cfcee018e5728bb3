import type { FormError } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import { decodeValue, encodeValue } from "../../store/encoding.js";
import type { StoredFile } from "../../store/store.js";

type ByName<T> = Readonly<Record<string, readonly T[]>>;

/**
 * One filling of a step's form. It keeps the text as typed and the locale that it was typed in, so that it can be read
 * again, to the same meaning, in another language or by a changed definition.
 */
export interface Entry {
  /** Tells the items of a repeated step apart. */
  readonly id: number;
  readonly locale: string;
  readonly texts: ByName<string>;
  /** The names whose text is in a machine's notation. */
  readonly exact?: readonly string[] | undefined;
  /** The passwords, encrypted. */
  readonly secrets?: ByName<string> | undefined;
  readonly files?: ByName<StoredFile> | undefined;
  /** The fields that the person was asked. */
  readonly asked: readonly string[];
  /** Of the declarations that accepted it. */
  readonly stamp?: string | undefined;
  /** What those declarations made of it, where JSON can hold that. */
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
  /** For each single-use check that passed, a digest of the answers that it passed for. */
  passed?: Record<string, string>;
  /** Errors that were found on another page, to be shown with this item. */
  problems?: { readonly item: number; readonly errors: string } | undefined;
  /** How often each kind of error was met. */
  met?: Record<string, number>;
}

/** All that an open run holds. A step has a state once the person has arrived there. */
export interface Progress {
  /** Of the definition that last wrote it. */
  version: string;
  readonly steps: Map<string, StepState>;
  /** The step that the person was last sent to. */
  at?: string | undefined;
  /** Every step was answered once, or the definition has changed: from then on, only the gaps are asked for. */
  asksOnlyGaps?: boolean;
}

export function readProgress(data: string): Progress {
  const stored = JSON.parse(data) as Omit<Progress, "steps"> & { steps: [string, StepState][] };
  return { ...stored, steps: new Map(stored.steps) };
}

export function writeProgress(progress: Progress): string {
  return JSON.stringify({ ...progress, steps: [...progress.steps] });
}

export function stateOf({ steps }: Progress, step: string): StepState {
  let state = steps.get(step);
  if (!state) steps.set(step, (state = {}));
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

export function removeItem(state: StepState, id: number): void {
  state.items = without(state.items, id);
  dropDraft(state, id);
}

/** Makes a step unanswered again, and says why. */
export function reopen(state: StepState, item: number, errors: readonly FormError[]): void {
  state.done = undefined;
  state.problems = { item, errors: encodeValue(errors) };
}

export function problemsOf(state: StepState | undefined, item: number): FormError[] {
  return state?.problems?.item === item ? (decodeValue(state.problems.errors) as FormError[]) : [];
}

export function heldBy(entry: Entry | undefined): StoredFile[] {
  return Object.values(entry?.files ?? {}).flat();
}

export function filesOf({ steps }: Progress): StoredFile[] {
  const files: StoredFile[] = [];
  for (const { items = [], drafts } of steps.values()) {
    for (const entry of drafts ? [...items, ...drafts] : items) if (entry.files) files.push(...heldBy(entry));
  }
  return files;
}

function without(entries: readonly Entry[] = [], id: number): Entry[] {
  return entries.filter((entry) => entry.id !== id);
}
