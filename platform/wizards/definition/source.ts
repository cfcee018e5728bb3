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

/** A YAML or JSON file, or the part of one that a step was made from. */
interface Origin extends Pick<DataFile, "lineOf"> {
  readonly path: string;
  readonly file: string;
  /** The keys in the definition at which the file's own keys begin. */
  readonly at: KeyPath;
  /** The file that has `use`, and the keys that it gives beside that. */
  readonly user?: { readonly origin: Origin; readonly own: object };
}

/** Reads a YAML or JSON wizard. A step with `use` takes the keys that it lacks from that file. */
export async function readSource(root: string, path: string, name: string): Promise<WizardSource> {
  const file = shownPath(root, path);
  const { value, lineOf } = await readDataFile(path, file);
  const top: Origin = { path, file, lineOf, at: [] };
  const shared = new Map<string, Origin>();

  function originOf(keys: KeyPath): Origin {
    let origin = top;
    for (let length = 2; length < keys.length; length += 2) {
      const used = shared.get(keys.slice(0, length).join("/"));
      if (used && !Object.hasOwn(used.user?.own ?? {}, keys[length] as string)) origin = used;
    }
    return origin;
  }

  function placeOf(keys: KeyPath): Place {
    const origin = originOf(keys);
    return { file: origin.file, line: origin.lineOf(keys.slice(origin.at.length)) ?? 1 };
  }

  async function useSharedSteps(holder: unknown, holderKeys: KeyPath): Promise<void> {
    if (!isRecord(holder) || !isRecord(holder.steps)) return;
    // YAML's aliases may make one object the steps of two loops.
    const steps = (holder.steps = { ...holder.steps });
    for (const [step, written] of Object.entries(steps)) {
      if (!isRecord(written)) continue;
      const at = [...holderKeys, "steps", step];
      const { use, ...own } = written;
      steps[step] = { ...written };
      if (typeof use === "string") {
        const user = originOf([...at, "use"]);
        const { keys, ...used } = await readSharedStep(root, step, use, user, placeOf([...at, "use"]));
        steps[step] = { ...keys, ...own };
        shared.set(at.join("/"), { ...used, at, user: { origin: user, own } });
      }
      await useSharedSteps(steps[step], at);
    }
  }

  await useSharedSteps(value, []);
  return { name, file, value, placeOf };
}

async function readSharedStep(root: string, step: string, use: string, user: Origin, place: Place) {
  const path = resolve(dirname(user.path), use);
  const file = shownPath(root, path);
  const refuse = (problem: string, fix: string): AwningError =>
    new AwningError("AWN_BAD_WIZARD", `The step "${step}" uses ${file}, which ${problem}.`, { ...place, fix });
  for (let outer: Origin | undefined = user; outer; outer = outer.user?.origin)
    if (outer.path === path) throw refuse("it is itself a part of", "A loop cannot hold itself.");
  const used = existsSync(path) ? await readDataFile(path, file) : undefined;
  if (!isRecord(used?.value) || "use" in used.value) {
    const fix = 'Give a path from this file, such as "_address.yaml", to a file with the step\'s title and fields.';
    throw refuse(used ? "does not hold the keys of one step" : "does not exist", fix);
  }
  return { path, file, lineOf: used.lineOf, keys: used.value };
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
