import { type FSWatcher, fstatSync, readdirSync, realpathSync, type Stats, statSync, watch } from "node:fs";
import { basename, join, resolve } from "node:path";
import { shownPath } from "../../support/place-of-error.js";
import { reasonOf } from "../../support/errors.js";

// Hidden files, packages, editors' working copies, and what a running application writes.
const IGNORED = /^[.#]|^node_modules$|^4913$|~$|\.(log|tmp|sqlite3?|db)$|-(wal|shm|journal)$/;

/** Watches folder by folder. Node's recursive watch would take in node_modules, and on Linux loses a replaced file. */
export class Watcher {
  readonly #root: string;
  readonly #onChange: (file: string) => void;
  readonly #ignored = new Set<string>();
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(root: string, onChange: (file: string) => void) {
    this.#root = root;
    this.#onChange = onChange;
  }

  ignore(path: string): void {
    this.#ignored.add(path);
  }

  /** The application's folder, and any of these that lie outside it. */
  watch(folders: readonly string[] = []): void {
    for (const folder of [".", ...folders]) this.#add(resolve(this.#root, folder));
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #add(path: string): void {
    if (!statOf(path)?.isDirectory()) return;
    try {
      const folder = realpathSync(path);
      if (this.#watchers.has(folder)) return;
      const watcher = watch(folder, (event, name) => this.#changed(join(folder, name ?? ""), event === "rename"));
      this.#watchers.set(folder, watcher);
      watcher.on("error", () => this.#remove(folder));
      for (const name of readdirSync(folder)) if (!this.#isIgnored(join(folder, name))) this.#add(join(folder, name));
    } catch (error) {
      if (statOf(path)) console.error(`Changes in ${path} will not be seen: ${reasonOf(error)}`);
    }
  }

  #remove(path: string): void {
    for (const [folder, watcher] of this.#watchers) {
      if (!join(folder, "/").startsWith(join(path, "/"))) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
  }

  #changed(path: string, isRenamed: boolean): void {
    if (this.#isIgnored(path) || isOwnOutput(path)) return;
    if (isRenamed) {
      // A folder that is deleted and made again is another folder.
      this.#remove(path);
      this.#add(path);
    }
    this.#onChange(shownPath(this.#root, path));
  }

  #isIgnored(path: string): boolean {
    return IGNORED.test(basename(path)) || this.#ignored.has(path);
  }
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Under `awning dev > out.txt`, each restart would cause the next. */
function isOwnOutput(path: string): boolean {
  const file = statOf(path);
  const outputs = [process.stdout, process.stderr].map(({ fd }) => fstatSync(fd));
  return outputs.some(({ dev, ino }) => dev === file?.dev && ino === file.ino);
}
