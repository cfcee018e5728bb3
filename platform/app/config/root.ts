import { existsSync, realpathSync, statSync } from "node:fs";
import { AwningError } from "../../support/errors.js";

/** The real path of an application's folder. */
export function rootOf(root: string | URL): string {
  if (root && existsSync(root) && statSync(root).isDirectory()) return realpathSync(root);
  throw new AwningError("AWN_MISSING_FOLDER", `There is no folder ${root}.`);
}
