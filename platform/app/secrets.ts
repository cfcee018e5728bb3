import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";

const SHORTEST = 32;

/** The secret that seals, then those from before a rotation, which still unseal. */
export function loadSecrets(config: Config): string[] {
  const { AWNING_SECRET, AWNING_OLD_SECRETS = "" } = process.env;
  if (!AWNING_SECRET && /^postgres(ql)?:/.test(config.database)) {
    throw new AwningError(
      "AWN_BAD_SECRET",
      "Nodes that share a PostgreSQL database must share a secret, and none is set.",
    );
  }
  const secrets = [
    AWNING_SECRET || keptSecret(config.dataFolder),
    ...AWNING_OLD_SECRETS.split(/[\s,]+/).filter(Boolean),
  ];
  const short = secrets.findIndex((secret) => secret.length < SHORTEST);
  if (short < 0) return secrets;
  const source = short > 0 ? "One of AWNING_OLD_SECRETS" : AWNING_SECRET ? "AWNING_SECRET" : "The data folder's secret";
  throw new AwningError("AWN_BAD_SECRET", `${source} is shorter than ${SHORTEST} characters.`);
}

function keptSecret(dataFolder: string): string {
  const file = join(dataFolder, "secret");
  try {
    if (!existsSync(file)) createSecret(dataFolder, file);
    return readFileSync(file, "utf8").trim();
  } catch (error) {
    const fix = "Let this process write there, or set AWNING_DATA or AWNING_SECRET.";
    throw new AwningError("AWN_BAD_SECRET", `The secret cannot be kept in ${dataFolder}: ${reasonOf(error)}`, { fix });
  }
}

/** Linked into place whole, so that processes which start together all read the same one. */
function createSecret(dataFolder: string, file: string): void {
  mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomBytes(6).toString("hex")}`;
  writeFileSync(draft, `${randomBytes(32).toString("base64url")}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
}
