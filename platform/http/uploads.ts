import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open, readdir, rm, stat, type FileHandle } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { UploadedFile } from "../forms/input.js";
import type { Log } from "../support/log.js";

// A temporary file is named for the machine and process that own it, so that siblings can share the folder.
const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const TEMPORARY_NAME = /^([\da-f]{8})-(\d+)-[\da-f-]{36}$/;
const ABANDONED_AFTER = 24 * 60 * 60 * 1000;
const SWEEP_INTERVAL = 10 * 60 * 1000;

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

/** The temporary files of one request. Writes are queued, and `flush` waits for them. */
export class Uploads {
  readonly #files: TemporaryFile[] = [];
  #handle: FileHandle | undefined;
  #queue: Promise<void> | undefined;
  #hasFailed = false;
  #isDiscarded = false;

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {}

  /** Starts the file to which `write` appends. */
  add(name: string, type: string): UploadedFile {
    const path = join(this.folder, `${MACHINE}-${process.pid}-${randomUUID()}`);
    const file = new TemporaryFile(name, type, path);
    this.#enqueue(async () => {
      if (this.#files.length === 0) await mkdir(this.folder, { recursive: true, mode: 0o700 });
      this.#handle = await open(path, "wx", 0o600);
      this.#files.push(file);
    });
    return file;
  }

  write(bytes: Buffer): void {
    this.#enqueue(async () => {
      // Unlike write, appendFile goes on after a short write.
      await this.#handle!.appendFile(bytes);
      this.#files.at(-1)!.size += bytes.length;
    });
  }

  endFile(): void {
    this.#enqueue(() => this.#handle!.close());
  }

  /** Resolves to false if anything could not be written. */
  async flush(): Promise<boolean> {
    await this.#queue;
    return !this.#hasFailed;
  }

  /** Removes the files, and ignores later writes. It never rejects: what cannot be removed is left to the sweep. */
  async discard(): Promise<void> {
    this.#isDiscarded = true;
    if (this.#queue === undefined) return;
    await this.#queue;
    await this.#handle?.close().catch((error) => this.#fail(error));
    await Promise.all(this.#files.splice(0).map((file) => file.delete().catch((error) => this.#fail(error))));
  }

  #enqueue(work: () => Promise<void>): void {
    this.#queue = Promise.resolve(this.#queue)
      .then(() => (this.#hasFailed || this.#isDiscarded ? undefined : work()))
      .catch((error) => this.#fail(error));
  }

  #fail(error: unknown): void {
    this.#hasFailed = true;
    this.log.error({ err: error }, "The folder for uploads cannot be written.");
  }
}

/** Returns a function that gives a request its `Uploads`. The folder is swept now, and from time to time. */
export async function openUploadFolder(folder: string, log: Log): Promise<() => Uploads> {
  await sweep(folder);
  let sweptAt = Date.now();
  return () => {
    if (Date.now() - sweptAt > SWEEP_INTERVAL) {
      sweptAt = Date.now();
      void sweep(folder);
    }
    return new Uploads(folder, log);
  };
}

/** Removes the files that a killed process left behind. It never rejects. */
async function sweep(folder: string): Promise<void> {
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
