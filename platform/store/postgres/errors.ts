import pg from "pg";
import { reasonOf } from "../../support/errors.js";
import { StoreUnavailable } from "../store.js";

// Classes: connection, rolled back (deadlock, serialisation), resources, operator intervention, system error.
// Codes: read-only (a standby), idle transaction ended, lock timeout.
const OUTAGE = /^(08(?!P01)|40|53|57|58|25006|25P03|55P03)/;

/** The server answered with an error and kept the connection, so the statement's outcome is known. */
export function isRefusal(error: unknown): error is pg.DatabaseError {
  // The severity is translated into the server's language, so the code has to tell.
  return error instanceof pg.DatabaseError && !/^(08(?!P01)|57P|25P03)/.test(error.code ?? "");
}

/** After a failover the old primary is a standby, and only a new connection finds the new one. */
export function isReadOnly(error: unknown): boolean {
  return error instanceof pg.DatabaseError && error.code === "25006";
}

/** For an error from sending a statement. `commits` says that the statement was to make something last. */
export function translated(error: unknown, commits: boolean): unknown {
  if (isRefusal(error)) return OUTAGE.test(error.code ?? "") ? unavailable(error) : error;
  return unavailable(error, commits ? " Whether the commit took effect is unknown." : "");
}

/** Keeps no cause: pg hangs its client, with the connection's settings, on some errors, and logs print causes. */
export function unavailable(error: unknown, note = ""): StoreUnavailable {
  // A host with several addresses fails with one error for each, and no message of its own.
  const reason = reasonOf(error instanceof AggregateError ? error.errors[0] : error);
  return new StoreUnavailable(`PostgreSQL is unavailable: ${reason}${note}`);
}
