import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open, readdir, rm, stat, type FileHandle } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { UploadedFile } from "../forms/input.js";
import type { Log } from "../support/log.js";
import { refusal } from "./refusals.js";

// A temporary file is named for the machine and process that own it, so that siblings can share the folder.
const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const TEMPORARY_NAME = /^([\da-f]{8})-(\d+)-[\da-f-]{36}$/;
const ABANDONED_AFTER = 24 * 60 * 60 * 1000;

class TemporaryFile extends UploadedFile {
  size = 0;
  // Private, so that neither a view nor a log can show where the file lies.
  readonly #path: string;

  constructor(
    readonly name: string,
    readonly type: string,
    path: string,
  ) {
    super();
    this.#path = path;
  }

  stream(): Readable {
    return createReadStream(this.#path);
  }

  delete(): Promise<void> {
    return rm(this.#path, { force: true });
  }
}

/** The temporary files of one request, written one after another. */
export class Uploads {
  readonly #files: TemporaryFile[] = [];
  #writing: { file: TemporaryFile; handle: FileHandle } | undefined;

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {}

  begin(name: string, type: string): Promise<UploadedFile> {
    return this.#onDisk(async () => {
      if (this.#files.length === 0) await mkdir(this.folder, { recursive: true, mode: 0o700 });
      const path = join(this.folder, `${MACHINE}-${process.pid}-${randomUUID()}`);
      const file = new TemporaryFile(name, type, path);
      this.#writing = { file, handle: await open(path, "wx", 0o600) };
      this.#files.push(file);
      return file;
    });
  }

  write(bytes: Buffer): Promise<void> {
    return this.#onDisk(async () => {
      const { file, handle } = this.#writing!;
      // Unlike write, appendFile goes on after a short write.
      await handle.appendFile(bytes);
      file.size += bytes.length;
    });
  }

  end(): Promise<void> {
    return this.#onDisk(async () => {
      const writing = this.#writing;
      this.#writing = undefined;
      await writing?.handle.close();
    });
  }

  /** Never rejects: what cannot be removed now is left to the sweep. */
  async discard(): Promise<void> {
    await Promise.allSettled([this.end()]);
    await Promise.allSettled(this.#files.splice(0).map((file) => this.#onDisk(() => file.delete())));
  }

  async #onDisk<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.log.error({ err: error }, "The folder for uploads cannot be written.");
      throw refusal("uploadsUnavailable");
    }
  }
}

/** Removes the files that a killed process left behind. It never rejects. */
export async function sweepUploads(folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  await Promise.allSettled(
    names.map(async (name) => {
      const [, machine, pid] = TEMPORARY_NAME.exec(name) ?? [];
      if (machine === undefined) return;
      const path = join(folder, name);
      const { mtimeMs } = await stat(path);
      const orphaned = machine === MACHINE && hasEnded(Number(pid), mtimeMs);
      if (orphaned || Date.now() - mtimeMs > ABANDONED_AFTER) await rm(path);
    }),
  );
}

function hasEnded(pid: number, lastWrite: number): boolean {
  // In a container, a restarted process gets the id of the one before it.
  if (pid === process.pid) return lastWrite < performance.timeOrigin;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
