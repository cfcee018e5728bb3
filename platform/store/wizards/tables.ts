import type { Db, Dialect } from "../store.js";

export async function createWizardTables(db: Db, dialect: Dialect): Promise<void> {}
