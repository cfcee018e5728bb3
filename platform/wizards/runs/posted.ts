import { isDeepStrictEqual } from "node:util";
import { StoredUpload } from "../../actions/controller.js";
import type { Param } from "../../forms/input.js";
import { UploadedFile } from "../../forms/input.js";
import { valueAt } from "../../forms/names.js";
import { scopedError } from "../../support/message.js";
import type { Step } from "../wizard.js";
import { drawnQuestions, rootOf } from "./answers.js";
import type { Visit } from "./path.js";
import { acceptedEntry, type Entry, shownEntry, type StepState } from "./progress.js";
import { isPassword, type Occasion, type Reading, readInput, SECRET_PURPOSE } from "./reading.js";
import type { Run } from "./run.js";
import { isSameFile } from "./same-file.js";

type Params = Map<string, readonly Param[]>;

const isEmpty = (param: Param): boolean => param === "";

/** The item that a request is about. One that names none is about a new item, unless an old one needs attention. */
export function itemIdOf(run: Run, { step, items }: Visit): number {
  if (!step.repeat) return items[0]?.entry.id ?? 0;
  const state = run.progress.steps.get(step.name);
  const newId = state?.nextId ?? 0;
  const named = run.request.input.text("_item") ?? "";
  if (/^\d+$/.test(named)) return Math.min(Number(named), newId);
  if (!run.request.input.isSafe) return newId;
  const changed = state?.done ? undefined : state?.drafts?.find(({ id }) => acceptedEntry(state, id));
  return state?.problems?.item ?? items.find(({ values }) => !values)?.entry.id ?? changed?.id ?? newId;
}

/** False for a bare button, as a script might send it. That says nothing of the fields, so it must not empty them. */
export function carriesForm({ request: { input }, step }: Pick<Occasion, "request" | "step">): boolean {
  const names = [...input.body.params.keys(), ...Object.keys(input.json ?? {})];
  return names.some((name) => name === "_shown" || name === "_remove" || rootOf(name) in step.form.fields);
}

/** Binds a post to the fields on its step's page, and to no others. */
export async function readPost(
  occasion: Occasion,
  state: StepState | undefined,
  id: number,
  validate: boolean,
): Promise<Reading> {
  const { request, step, earlier } = occasion;
  const input = await request.inputWithKeptFiles();
  const drawn = new Set(drawnQuestions(step, earlier).map(({ name }) => name));
  const params: Params = new Map();
  for (const [name, values] of input.body.params) if (drawn.has(rootOf(name))) params.set(name, values);
  const previous = shownEntry(state, id);
  if (previous?.files) await addHeldFiles(occasion, params, previous, drawn);
  addHeldPasswords(occasion, params, acceptedEntry(state, id), drawn);

  const shown = new Set([...step.boxes, ...(input.shown ?? [])].filter((name) => drawn.has(rootOf(name))));
  const reading = await readInput(
    occasion,
    { params, json: input.json, shown, exact: input.exact },
    request.inputLocale,
    validate,
  );
  if (reading.errors.size) nameDroppedFiles(step, params, reading);
  const { passedLimit } = input.body;
  if (passedLimit !== undefined && !reading.errors.size) {
    reading.errors.addGlobal(scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: passedLimit }));
  }
  return reading;
}

/** Whether the person put nothing into the form, beyond the defaults that it came with. */
export function isUntouched(step: Step, { bound, errors }: Reading): boolean {
  const blank = step.form.blank();
  const isAsItCame = ([name, texts]: [string, readonly string[]]): boolean =>
    texts.every((text) => !text.trim()) ||
    (!errors.has(name) && isDeepStrictEqual(valueAt(bound.values, name), valueAt(blank, name)));
  const wasRefused = errors.all.some(({ field, value }) => field === null || value !== undefined);
  return !bound.files.size && !wasRefused && [...bound.typed].every(isAsItCame);
}

/** A list that would be too long takes none of the new files. */
function nameDroppedFiles(step: Step, params: Params, { bound, errors }: Reading): void {
  for (const [name, sent] of params) {
    const field = step.form.fieldAt(name);
    if (field?.type !== "list" || bound.files.has(name) || sent.length <= (field.options.maxLength ?? Infinity))
      continue;
    const names = sent.flatMap((file) =>
      file instanceof UploadedFile && !(file instanceof StoredUpload) ? file.name : [],
    );
    if (names.length && errors.has(name)) errors.add(name, scopedError("awning.wizard", "notAdded", names.join(", ")));
  }
}

/** A double click sends each file twice. */
async function isAmong(file: UploadedFile, sent: readonly Param[]): Promise<boolean> {
  for (const other of sent) if (other instanceof UploadedFile && (await isSameFile(file, other))) return true;
  return false;
}

async function addHeldFiles(
  { request, step }: Occasion,
  params: Params,
  entry: Entry | undefined,
  drawn: ReadonlySet<string>,
): Promise<void> {
  for (const [name, files] of Object.entries(entry?.files ?? {})) {
    if (!drawn.has(rootOf(name))) continue;
    const sent = params.get(name)?.filter((param) => !isEmpty(param)) ?? [];
    if (sent.length && step.form.fieldAt(name)?.type !== "list") continue;
    const removed = request.input.texts("_remove");
    const kept: StoredUpload[] = [];
    for (const file of files.filter(({ id }) => !removed.includes(id))) {
      const held = new StoredUpload(request.store.files, file);
      if (!(await isAmong(held, sent))) kept.push(held);
    }
    params.set(name, [...kept, ...sent]);
  }
}

/** A page never shows a password, so an empty input on a later visit leaves it as it is. */
function addHeldPasswords(
  { request, step }: Occasion,
  params: Params,
  entry: Entry | undefined,
  drawn: ReadonlySet<string>,
): void {
  for (const [name, secrets] of Object.entries(entry?.secrets ?? {})) {
    if (!drawn.has(rootOf(name)) || !isPassword(step, name) || !(params.get(name) ?? []).every(isEmpty)) continue;
    params.set(
      name,
      secrets.flatMap((secret) => request.keys.decrypt(secret, SECRET_PURPOSE) ?? []),
    );
  }
}
