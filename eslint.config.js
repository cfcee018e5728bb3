import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import imports from "./scripts/import-rules.js";

const PARTS = ["forms", "i18n", "store", "views", "jobs", "mail", "actions", "wizards", "http"];

// What each folder of platform/ may import, beside itself and support/. A folder inside another has its own list.
const MAY_IMPORT = {
  support: [],
  forms: [],
  i18n: [],
  store: [],
  views: ["forms/", "i18n/"],
  jobs: ["store/"],
  mail: ["forms/", "i18n/", "jobs/job.ts", "views/"],
  actions: ["forms/", "i18n/", "jobs/job.ts", "mail/message.ts", "store/", "views/"],
  wizards: ["actions/controller.ts", "forms/", "i18n/", "mail/message.ts", "store/", "views/"],
  "wizards/engine": ["forms/"],
  http: ["actions/", "forms/"],
  app: PARTS.map((part) => `${part}/`),
  cli: ["app/", ...PARTS.map((part) => `${part}/index.ts`)],
  testing: ["app/", "forms/names.ts", "mail/index.ts"],
};

const directions = Object.entries(MAY_IMPORT).map(([folder, others]) => {
  const allowed = new Set([`${folder}/`, "support/", ...others]);
  return {
    files: [`platform/${folder}/**`],
    rules: { "imports/directions": ["error", [...allowed].map((path) => `platform/${path}`)] },
  };
});

const refuse = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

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
  { plugins: { imports }, rules: { "imports/no-cycle": "error" } },
  directions,
  {
    files: ["platform/**"],
    ignores: ["platform/{http,app,cli,testing}/**"],
    rules: refuse({ regex: "^(node:http|polka|sirv|formidable)$", message: "Only http touches Node's req and res." }),
  },
  {
    files: ["platform/wizards/engine/**"],
    rules: {
      ...refuse({
        regex: "^(?!\\.|node:(crypto|util)$)|/support/(data-file|text-file|log)\\.js$",
        message: "The engine is pure: its caller does the I/O.",
      }),
      "no-restricted-globals": ["error", "process", "fetch", "console", "setTimeout", "setInterval"],
    },
  },
  {
    files: ["extensions/**", "sample-bugzooky/**", "docs/examples/**", "starter/**"],
    rules: refuse({ regex: "(^|/|#)platform/", message: 'Import from "awning", as any application does.' }),
  },
  { files: ["test/**", "starter/test/**"], languageOptions: { globals: globals.mocha } },
  { files: ["layouts/**/*.js", "**/public/**/*.js", "test/browser/**"], languageOptions: { globals: globals.browser } },
);
