import { existsSync, readFileSync } from "node:fs";

/** Reads outside reference data from beside the checkout. Where it is absent, says so and gives undefined. */
export function referenceData(path) {
  const file = new URL(`../../../shared/${path}`, import.meta.url);
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8"));
  console.log(`Skipping the tests that need ${path}: the file is not beside this checkout.`);
  return undefined;
}
