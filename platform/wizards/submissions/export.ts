import { join } from "node:path";
import { StoredUpload } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import type { Store } from "../../store/store.js";
import { filesOfSubmission, submissionsOf } from "../../store/wizards/submissions.js";

export interface Exported {
  readonly id: string;
  readonly finishedAt: string;
  readonly answers: Values;
}

export interface Selection {
  readonly wizard: string;
  readonly since: number;
  /** Where to write the files. Each then has its `path` among the answers. */
  readonly folder?: string | undefined;
}

/** One at a time, so that any number fits in memory. */
export async function* exportedOf(
  store: Store | undefined,
  { wizard, since, folder }: Selection,
): AsyncGenerator<Exported> {
  if (!store) return;
  for await (const { id, finishedAt, answers: text } of submissionsOf(store, wizard, since)) {
    const answers = JSON.parse(text) as Values;
    if (folder !== undefined) await writeFiles(store, id, filesIn(answers), join(folder, id));
    yield { id, finishedAt: new Date(finishedAt).toISOString(), answers };
  }
}

export async function* asJson(submissions: AsyncIterable<Exported>): AsyncGenerator<string> {
  let lead = "[\n";
  for await (const submission of submissions) {
    yield lead + JSON.stringify(submission);
    lead = ",\n";
  }
  yield lead === "[\n" ? "[]\n" : "\n]\n";
}

export function isFile(value: unknown): value is Values {
  return isRecord(value) && Object.keys(value).slice(0, 4).join() === "name,type,size,id";
}

function filesIn(value: unknown): Values[] {
  if (isFile(value)) return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(filesIn) : [];
}

async function writeFiles(store: Store, id: string, files: readonly Values[], folder: string): Promise<void> {
  for (const [index, file] of files.entries()) {
    const stored = await store.files.find(String(file.id));
    if (stored?.owner !== filesOfSubmission(id)) continue;
    // The sender chose the name. The number keeps two apart, and from being a device's name or a hidden file.
    const name = [...stored.name.replace(/[^\p{L}\p{M}\p{N}._ -]/gu, "_")].slice(-60).join("");
    const path = join(folder, `${index + 1}-${name}`);
    await new StoredUpload(store.files, stored).save(path);
    file.path = path;
  }
}
