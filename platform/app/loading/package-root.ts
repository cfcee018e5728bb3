import { fileURLToPath } from "node:url";

/** The folder that holds Awning's own `layouts/` and `locales/`. This file runs from dist/platform/app/loading/. */
export const PACKAGE_ROOT = fileURLToPath(new URL("../../../..", import.meta.url));
