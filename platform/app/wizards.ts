import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Runtime } from "../actions/index.js";
import type { Config } from "../support/config.js";
import { shownPath } from "../support/place-of-error.js";
import { AwningError } from "../support/errors.js";
import type { Views } from "../views/views.js";
import {
  actionOf,
  DeclaredWizard,
  checkFinishers,
  prepareWizard,
  readSource,
  sourceInCode,
  compileShapeCheck,
  type WizardSetup,
  type WizardSource,
  eraseExpired,
  type SubmissionService,
  sweepRuns,
  type ServedWizard,
  type Wizard,
} from "../wizards/index.js";
import type { Registry } from "./extensions/registry.js";
import { isShared } from "./loading/discover.js";
import { CODE, findFiles, type FoundFile, importFile, PACKAGE_ROOT } from "./loading/files.js";
import { repeat } from "./repeat.js";

interface WizardLoading {
  readonly config: Config;
  readonly registry: Registry;
  readonly views: Views;
  readonly forms: WizardSetup["forms"];
}

const DEFINITION = /\.(m?[jt]s|ya?ml|json)$/i;
const SWEEP_PAUSE = 60 * 1000;

/** Finds, checks and prepares the definitions in a folder's wizards/. */
export async function loadWizards(
  folder: string,
  { config: { root, timeZone, hasOwnLocales }, registry, views, forms }: WizardLoading,
): Promise<ServedWizard[]> {
  const files = findFiles(join(folder, "wizards"), DEFINITION);
  if (!files.length) return [];
  const checkShape = await compileShapeCheck(
    JSON.parse(readFileSync(join(PACKAGE_ROOT, "schemas/wizard.schema.json"), "utf8")),
  );
  const setup = { root, forms, views, timeZone, hasOwnLocales, ...extensionsOf(registry) };
  const wizards: ServedWizard[] = [];
  for (const file of files) {
    const source = await (CODE.test(file.path) ? importSource(root, file) : readSource(root, file.path, file.name));
    if (!source) continue;
    const wizard = prepareWizard(source, checkShape(source), setup);
    wizards.push({ ...wizard, found: actionOf(wizard) });
  }
  return wizards;
}

function extensionsOf(registry: Registry): Pick<WizardSetup, "finishers" | "builtInFinishers" | "ownTypes"> {
  const isBuiltIn = ({ origin }: { origin: string }): boolean => origin === "built-in";
  const types = [...registry.entriesOf("converter"), ...registry.entriesOf("fieldType")];
  const builtIn = registry.entriesOf("finisher").filter(isBuiltIn);
  return {
    finishers: registry.of("finisher"),
    builtInFinishers: new Set(builtIn.map(({ extension }) => extension)),
    ownTypes: new Set(types.filter((entry) => !isBuiltIn(entry)).map(({ name }) => name)),
  };
}

/** Starts the sweep of runs, and the erasing and indexing of submissions. The result stops them. */
export function startWizards(
  wizards: readonly Wizard[],
  { store, log }: Runtime,
  submissions: SubmissionService,
): () => Promise<unknown> {
  for (const wizard of wizards) checkFinishers(wizard, { serving: true });
  const stopping = new AbortController();
  async function tendSubmissions(): Promise<void> {
    for (const wizard of wizards) await eraseExpired(wizard, { store, submissions, log, stopping: stopping.signal });
    // A search indexes what it would miss. Doing that ahead of it keeps an inbox quick.
    for (const { name, definition } of wizards)
      if ("inbox" in definition) await submissions.index(name, stopping.signal);
  }
  const stops = [
    repeat("The sweep of runs", SWEEP_PAUSE, log, () => sweepRuns(store, Date.now())),
    repeat("The sweep of submissions", SWEEP_PAUSE, log, tendSubmissions),
  ];
  return () => {
    stopping.abort();
    return Promise.all(stops.map((stop) => stop()));
  };
}

async function importSource(root: string, { path, name }: FoundFile): Promise<WizardSource | undefined> {
  const exports = await importFile(path, root);
  if (exports.default instanceof DeclaredWizard) return sourceInCode(root, path, name, exports.default.definition);
  if (isShared(exports, (value) => value instanceof DeclaredWizard)) return undefined;
  const fix = "Write export default wizard({ … }), or start the file's name with _ to have it passed over.";
  throw new AwningError("AWN_BAD_WIZARD", "The file's default export is not a wizard.", {
    file: shownPath(root, path),
    fix,
  });
}
