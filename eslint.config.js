import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

// Which siblings each part of the platform may import. `app`, `cli` and `testing` put the parts together.
const MAY_IMPORT = {
  forms: [],
  i18n: [],
  store: [],
  views: ["forms", "i18n"],
  actions: ["forms", "i18n", "store", "views"],
  wizards: ["actions", "forms", "i18n", "store", "views"],
  http: ["actions", "forms"],
  testing: ["app", "actions", "forms"],
};
const PARTS = [...Object.keys(MAY_IMPORT), "app", "cli"];

const refuse = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

const directions = Object.entries(MAY_IMPORT).map(([part, allowed]) => {
  const others = PARTS.filter((other) => other !== part && !allowed.includes(other));
  const siblings = {
    regex: `^(\\.\\./)+((${others.join("|")})/|index\\.js$)|^awning`,
    message: `${part} may import ${allowed.join(", ") || "no sibling"}.`,
  };
  const sockets = { regex: "^(node:http|polka|sirv|formidable)$", message: "Only http touches Node's req and res." };
  return {
    files: [`platform/${part}/**`],
    rules: ["http", "testing"].includes(part) ? refuse(siblings) : refuse(siblings, sockets),
  };
});

export default defineConfig(
  { ignores: ["dist", "**/node_modules", "**/data"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.recommended],
    rules: { "@typescript-eslint/no-empty-object-type": ["error", { allowInterfaces: "always" }] },
  },
  {
    files: ["platform/**/*.ts", "extensions/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "no-restricted-syntax": ["error", { selector: "ExportAllDeclaration", message: "Name each export." }],
    },
  },
  directions,
  {
    files: ["extensions/**", "sample-bugzooky/**", "docs/examples/**", "starter/**"],
    rules: refuse({ regex: "(^|/|#)platform/", message: 'Import from "awning", as any application does.' }),
  },
  { files: ["test/**", "starter/test/**"], languageOptions: { globals: globals.mocha } },
  { files: ["layouts/**/*.js", "**/public/**/*.js", "test/browser/**"], languageOptions: { globals: globals.browser } },
);
