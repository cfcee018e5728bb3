import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isRecord } from "../../forms/starting-values.js";
import { type DataFile, readDataFile } from "../../support/data-file.js";
import { AwningError, type Place, type ProblemCode } from "../../support/errors.js";
import { shownPath } from "../../support/place-of-error.js";

export type KeyPath = readonly (string | number)[];

/** A definition as its file gave it. */
export interface WizardSource {
  /** The file's path in wizards/, without the ending. */
  readonly name: string;
  readonly file: string;
  readonly value: unknown;
  placeOf(path: KeyPath): Place;
}

export function mistake(
  source: WizardSource,
  path: KeyPath,
  what: string,
  fix?: string,
  code: ProblemCode = "AWN_BAD_WIZARD",
): AwningError {
  return new AwningError(code, what, { ...source.placeOf(path), fix });
}

/** Reads a YAML or JSON wizard. A step with `use` takes the keys that it lacks from that file. */
export async function readSource(root: string, path: string, name: string): Promise<WizardSource> {
  const file = shownPath(root, path);
  const { value, lineOf } = await readDataFile(path, file);
  const steps = isRecord(value) && isRecord(value.steps) ? value.steps : {};
  const shared = new Map<unknown, DataFile & { file: string; own: object }>();
  for (const [step, written] of Object.entries(steps)) {
    if (!isRecord(written) || typeof written.use !== "string") continue;
    const { use, ...own } = written;
    const usedPath = resolve(dirname(path), use);
    const usedFile = shownPath(root, usedPath);
    const used = existsSync(usedPath) ? await readDataFile(usedPath, usedFile) : undefined;
    if (!isRecord(used?.value) || "use" in used.value) {
      const what = `The step "${step}" uses ${usedFile}, which ${used ? "does not hold the keys of one step" : "does not exist"}.`;
      const fix = 'Give a path from this file, such as "_address.yaml", to a file with the step\'s title and fields.';
      throw new AwningError("AWN_BAD_WIZARD", what, { file, line: lineOf(["steps", step, "use"]), fix });
    }
    steps[step] = { ...used.value, ...own };
    shared.set(step, { ...used, file: usedFile, own });
  }

  const placeOf: WizardSource["placeOf"] = (keys) => {
    const [first, step, key] = keys;
    const used = first === "steps" && key !== undefined ? shared.get(step) : undefined;
    if (used && !Object.hasOwn(used.own, key as string)) return { file: used.file, line: used.lineOf(keys.slice(2)) };
    return { file, line: lineOf(keys) ?? 1 };
  };
  return { name, file, value, placeOf };
}

/** A wizard that code exports. */
export function sourceInCode(root: string, path: string, name: string, value: unknown): WizardSource {
  const file = shownPath(root, path);
  return { name, file, value, placeOf: (keys) => ({ file, line: lineInCode(readFileSync(path, "utf8"), keys) }) };
}

/** Looks for each key after the one before it, which finds the line of all but a key that was imported. */
function lineInCode(code: string, keys: KeyPath): number | undefined {
  let offset = code.search(/\bwizard\(/);
  if (offset < 0) return undefined;
  for (const key of keys.filter((each) => /^[a-z][\w-]*$/i.test(String(each)))) {
    const found = code.slice(offset).search(new RegExp(`\\b${key}["']?\\s*[:(,]`));
    if (found < 0) break;
    offset += found;
  }
  return code.slice(0, offset).split("\n").length;
}
