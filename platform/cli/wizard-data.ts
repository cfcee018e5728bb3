import { existsSync } from "node:fs";
import { createLog } from "../app/create-log.js";
import type { Project } from "../app/project.js";
import { AwningError } from "../support/errors.js";
import { openStore, type Store } from "../store/index.js";
import { didYouMean } from "../support/suggestion.js";
import type { Wizard } from "../wizards/index.js";

/** By its name, or by the last part of that. */
export function findWizard({ wizards }: Project, name: string): Wizard | undefined {
  const short = wizards.filter((wizard) => wizard.name.endsWith(`/${name}`));
  return wizards.find((wizard) => wizard.name === name) ?? (short.length === 1 ? short[0] : undefined);
}

export function refuseWizard({ wizards, config }: Project, name: string): never {
  const names = wizards.map((wizard) => wizard.name);
  const fix =
    didYouMean(name, names) ??
    (names.length ? `It has ${names.join(", ")}.` : "Give the application's folder after the name.");
  throw new AwningError("AWN_USAGE", `There is no wizard "${name}" in ${config.root}.`, { fix });
}

export function formatOf<Format extends string>(given: unknown, formats: readonly [Format, ...Format[]]): Format {
  const format = given === undefined ? formats[0] : formats.find((each) => each === String(given).toLowerCase());
  if (format) return format;
  throw new AwningError("AWN_USAGE", `--format is "${given}".`, { fix: `Give ${formats.join(" or ")}.` });
}

export function hasDatabase({ config: { database } }: Pick<Project, "config">): boolean {
  return database.includes("://") || existsSync(database);
}

/** `work` gets no store where the application has never run: a report does not create a database. */
export async function withStore<T>({ config }: Project, work: (store: Store | undefined) => Promise<T>): Promise<T> {
  const { database, durability } = config;
  if (!hasDatabase({ config })) {
    console.error(`There is no database at ${database}, so there is nothing to report.`);
    return work(undefined);
  }
  const store = await openStore({ database, durability, log: createLog({ ...config, logLevel: "silent" }) });
  try {
    await store.migrate([]);
    return await work(store);
  } finally {
    await store.close();
  }
}
