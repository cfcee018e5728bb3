import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of outside reference data beside the checkout. Where it is absent, says so and gives undefined. */
export function referencePath(path) {
  const found = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  if (existsSync(found)) return found;
  console.log(`Skipping the tests that need ${path}: it is not beside this checkout.`);
  return undefined;
}

/** The same, for a JSON file, which it reads. */
export function referenceData(path) {
  const file = referencePath(path);
  return file && JSON.parse(readFileSync(file, "utf8"));
}
