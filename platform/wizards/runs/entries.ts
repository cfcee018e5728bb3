import { itemOf } from "../../forms/formats.js";
import { StoredUpload } from "../../actions/controller.js";
import type { Field } from "../../forms/field.js";
import type { UploadedFile } from "../../forms/input.js";
import { isRecord } from "../../forms/starting-values.js";
import type { StoredFile } from "../../store/store.js";
import { filesOfRun } from "../../store/wizards/runs.js";
import type { Step } from "../wizard.js";
import { drawnQuestions, rootOf } from "./answers.js";
import { type Entry, heldBy } from "./progress.js";
import { isPassword, type Occasion, type Reading, SECRET_PURPOSE } from "./reading.js";

export interface Filling {
  readonly runId: string;
  readonly id: number;
  /** What the form was filled with before. */
  readonly previous: Entry | undefined;
  readonly isAccepted: boolean;
}

const SAME_IN_EVERY_LOCALE = new Set("string text password character email creditCard enum boolean file".split(" "));

/** Whether a text for this field means the same whatever locale reads it. */
export function isPortable(field: Field | undefined): boolean {
  return SAME_IN_EVERY_LOCALE.has(itemOf(field)?.type ?? "");
}

/** What to store of a post. Its new files go into the store on the way. A draft holds no password. */
export async function entryOf(occasion: Occasion, reading: Reading, filling: Filling): Promise<Entry> {
  const { request, step, earlier } = occasion;
  const { bound, locale, values } = reading;
  const { id, previous, isAccepted } = filling;
  const texts: Record<string, readonly string[]> = {};
  const secrets: Record<string, string[]> = {};
  for (const [name, typed] of bound.typed) {
    if (!isPassword(step, name)) texts[name] = typed;
    else if (isAccepted) secrets[name] = typed.map((text) => request.keys.encrypt(text, SECRET_PURPOSE));
  }
  const files = await storeFiles(occasion, reading, filling);
  const canKeepValues = isAccepted && !unlessEmpty(secrets) && isPlain(values);
  const entry: Entry = {
    id,
    locale,
    texts,
    exact: bound.exact.size ? [...bound.exact] : undefined,
    secrets: unlessEmpty(secrets),
    files: unlessEmpty(files),
    asked: Object.keys(values),
    stamp: isAccepted ? step.stamp : undefined,
    values: canKeepValues ? values : undefined,
  };
  if (!previous) return entry;
  // A field that is off the page keeps its text, for when it is asked again.
  const drawn = drawnQuestions(step, earlier);
  const hidden = step.questions.filter((question) => !drawn.includes(question));
  return hidden.reduce((merged, { name }) => withField(step, merged, previous, name) ?? merged, entry);
}

/** `entry` with what `donor` holds for one field, unless the entry's locale would misread that. */
export function withField(step: Step, entry: Entry, donor: Entry, field: string): Entry | undefined {
  const partOf = <T>(all: Readonly<Record<string, T>> = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(all).filter(([name]) => rootOf(name) === field && step.form.fieldAt(name)));
  const texts = partOf(donor.texts);
  const exact = donor.exact?.filter((name) => name in texts) ?? [];
  const isSafe = (name: string): boolean => exact.includes(name) || isPortable(step.form.fieldAt(name));
  if (donor.locale !== entry.locale && !Object.keys(texts).every(isSafe)) return undefined;
  return {
    ...entry,
    texts: { ...entry.texts, ...texts },
    exact: [...(entry.exact ?? []), ...exact],
    secrets: unlessEmpty({ ...entry.secrets, ...partOf(donor.secrets) }),
    files: unlessEmpty({ ...entry.files, ...partOf(donor.files) }),
  };
}

async function storeFiles(
  { request }: Occasion,
  { bound, errors }: Reading,
  filling: Filling,
): Promise<Record<string, StoredFile[]>> {
  const keep = async (file: UploadedFile): Promise<StoredFile> => {
    const own = file instanceof StoredUpload && heldBy(filling.previous).find(({ id }) => id === file.id);
    if (own) return own;
    return request.store.files.put(file, { owner: filesOfRun(filling.runId) });
  };
  const files: Record<string, StoredFile[]> = {};
  for (const [name, uploads] of bound.files) {
    for (const upload of uploads) (files[name] ??= []).push(await keep(upload));
  }
  // A replacement that was refused must not cost the file that it was to replace.
  for (const [name, held] of Object.entries(filling.previous?.files ?? {})) {
    const kept = held.filter(({ id }) => !request.input.texts("_remove").includes(id));
    if (!files[name] && errors.has(name) && kept.length) files[name] = kept;
  }
  return files;
}

function unlessEmpty<T extends object>(record: T): T | undefined {
  return Object.keys(record).length ? record : undefined;
}

/** Whether JSON gives this value back as it is. */
function isPlain(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isPlain);
  if (isRecord(value)) return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(isPlain);
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}
