import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const parent = mkdtempSync(join(tmpdir(), "awning-test-"));
process.on("exit", () => rmSync(parent, { recursive: true, force: true }));

/** A new folder that holds `files` (path → text, bytes or JSON value). It is removed when the tests end. */
export function folderWith(files = {}) {
  const root = mkdtempSync(join(parent, "app-"));
  writeFiles(root, files);
  return root;
}

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(path, isRaw ? content : JSON.stringify(content, null, 2));
  }
}
