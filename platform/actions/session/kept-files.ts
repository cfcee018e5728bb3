import type { Readable } from "node:stream";
import { type Param, UploadedFile } from "../../forms/input.js";
import { scopedError } from "../../support/message.js";
import type { Files, StoredFile } from "../../store/store.js";
import type { KeptFile } from "../../views/page.js";
import type { Input } from "../lifecycle/input.js";
import type { Invocation } from "../lifecycle/invocation.js";
import { countAgainstAddress } from "./address-limit.js";

/** Copying more than this into the database would keep the person waiting for their errors. */
const MAX_KEPT_BYTES = 32 * 1024 * 1024;

/** A file that an earlier request left in the store. */
export class StoredUpload extends UploadedFile {
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly size: number;
  readonly #files: Files;

  constructor(files: Files, { id, name, type, size }: StoredFile) {
    super();
    this.#files = files;
    this.id = id;
    this.name = name;
    this.type = type;
    this.size = size;
  }

  stream(): Readable {
    return this.#files.read(this.id);
  }

  delete(): Promise<void> {
    return this.#files.delete(this.id);
  }
}

const purposeOf = ({ action }: Invocation): string => `kept-file:${action.name}`;

/** A browser cannot refill a file input, so a form that is rendered again holds on to its files by token. */
export async function keepFiles(
  invocation: Invocation,
  files: ReadonlyMap<string, readonly UploadedFile[]>,
  maxBytes = Infinity,
): Promise<Map<string, KeptFile[]>> {
  const { store, keys, config } = invocation.scope.runtime;
  const kept = new Map<string, KeptFile[]>();
  const hasNewFile = [...files.values()].flat().some((upload) => !(upload instanceof StoredUpload));
  const mayStore = hasNewFile && (await countAgainstAddress(invocation.scope, "kept-files"));
  let room = Math.min(maxBytes, MAX_KEPT_BYTES);
  for (const [field, uploads] of files) {
    for (const upload of uploads) {
      if (!(upload instanceof StoredUpload)) {
        if (!mayStore || upload.size > room) {
          reportDroppedFile(invocation, field);
          continue;
        }
        room -= upload.size;
      }
      const expiresAt = Date.now() + config.session.idle;
      const { id, name, size } = upload instanceof StoredUpload ? upload : await store.files.put(upload, { expiresAt });
      const token = keys.sign(JSON.stringify([field, id, name]), purposeOf(invocation));
      kept.set(field, [...(kept.get(field) ?? []), { id: token, name, size }]);
    }
  }
  return kept;
}

export function reportDroppedFile({ errors }: Invocation, field: string): void {
  if (!errors.has(field)) errors.add(field, scopedError("awning.error", "fileDropped"), "");
}

/** The input, with the files that its form had kept and the person did not remove. */
export async function inputWithKeptFiles(invocation: Invocation): Promise<Input> {
  const { input, scope, errors } = invocation;
  if (!input.params.has("_kept")) return input;
  const { store, keys, config } = scope.runtime;
  const removed = new Set(input.texts("_remove"));
  const tokens = [...new Set(input.texts("_kept"))].filter((token) => !removed.has(token));
  const restored = new Map<string, Param[]>();
  for (const token of tokens.slice(0, config.limits.files)) {
    const payload = keys.verify(token, purposeOf(invocation));
    if (payload === undefined) continue;
    const [field, id, name] = JSON.parse(payload) as [string, string, string];
    const sent = (input.params.get(field) ?? []).filter((param) => param !== "");
    if (sent.length && invocation.postedForm.fieldAt(field)?.kind !== "list") continue;
    const file = await store.files.find(id);
    if (file) restored.set(field, [...(restored.get(field) ?? []), new StoredUpload(store.files, file)]);
    else errors.add(field, scopedError("awning.error", "fileExpired"), name);
  }
  for (const [field, params] of restored) params.push(...(input.params.get(field) ?? []));
  return input.with({ body: { ...input.body, params: new Map([...input.body.params, ...restored]) } });
}
