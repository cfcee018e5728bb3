import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Action, type FoundAction } from "../../actions/index.js";
import type { Config } from "../../support/config.js";
import { shownPath } from "../../support/place-of-error.js";
import { AwningError } from "../../support/errors.js";
import { CODE, findFiles } from "./find-files.js";
import { type Exports, importFiles } from "./import-file.js";

export async function findActions({ root, actions: folders }: Config): Promise<FoundAction[]> {
  const files = folders.flatMap((folder) => {
    const path = resolve(root, folder);
    if (folder === "actions" || existsSync(path)) return findFiles(path, CODE);
    throw new AwningError("AWN_MISSING_FOLDER", `The setting "actions" names ${folder}, which does not exist.`);
  });
  const modules = await importFiles(
    files.map(({ path }) => path),
    root,
  );
  return files.flatMap(({ path, name }, index) => {
    const file = shownPath(root, path);
    const action = actionOf(modules[index] as Exports, file);
    return action ? [{ action, name, file }] : [];
  });
}

/** A file whose exports are all something else holds what several actions share. */
function actionOf(exports: Exports, file: string): Action | undefined {
  if (exports.default instanceof Action) return exports.default;
  const values = Object.values(exports);
  if (values.length && !("default" in exports) && !values.some((value) => value instanceof Action)) return undefined;
  const fix = "Write export default action({ … }), or start the file's name with _ to have it passed over.";
  throw new AwningError("AWN_BAD_ACTION", "The file's default export is not an action.", { file, fix });
}
