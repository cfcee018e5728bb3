import type { ControllerRequest } from "../../actions/controller.js";
import { findRun, lockRun, type RunRow } from "../../store/wizards/runs.js";
import type { Wizard } from "../wizard.js";
import { Run } from "./run.js";
import { firstExpiryOf, idIn, isTokenOf, newRunId, tokenOf } from "./run-id.js";

/** Why an address leads to no run. Somebody else's is as unknown as one that never was. */
export type Absence = "unknown" | "expired" | "cancelled" | "finished";

export function newRun(wizard: Wizard, request: ControllerRequest): Run {
  return runFor(wizard, request, newRunId(wizard));
}

/** A run under an address that is good for this browser. */
export function runFor(wizard: Wizard, request: ControllerRequest, id: string, row?: RunRow): Run {
  return new Run(wizard, request, tokenOf(request.keys, wizard, id, request.session.claim()), row);
}

/** The run that the address names, open or finished. With `lock`, other posts to it wait for this one. */
export async function openRun(
  wizard: Wizard,
  request: ControllerRequest,
  { lock = false } = {},
): Promise<Run | Absence> {
  const { store, keys } = request;
  const { session, input } = request;
  const token = input.path.get("_run") ?? "";
  const id = idIn(token);
  if (id === undefined) return "unknown";
  if (lock) await lockRun(store, id);
  const row = await findRun(store, id);
  if (row && row.wizard !== wizard.name) return "unknown";

  const isFor = (owner: string | undefined): boolean =>
    owner !== undefined && (row?.owner === owner || isTokenOf(keys, wizard, token, owner));
  const isOwn = (row?.user && row.user === session.user) || (isFor(session.owner) && !isAnothers(row, request));
  if (isOwn) return absenceOf(id, row) ?? new Run(wizard, request, token, row);

  const hadIt = session.owner === undefined && isFor(session.ticket?.owner);
  // The session ended while the first page was being filled in. What was typed there starts a new run.
  if (!row && (request.isHeld || (hadIt && !input.isSafe))) {
    return (await wizard.definition.load?.(request.context)) ? "expired" : newRun(wizard, request);
  }
  // The finisher signed the person in, and this is a second click, with the cookie from before.
  if (hadIt && row?.state === "finished" && !input.isSafe) return new Run(wizard, request, token, row);
  return hadIt && !row?.user ? "expired" : "unknown";
}

/** The run that a saved link's key names. */
export async function resumeRun(wizard: Wizard, request: ControllerRequest, key: string): Promise<Run | Absence> {
  const { store, keys } = request;
  const id = keys.decrypt(key, `resume:${wizard.name}`);
  if (id === undefined) return "unknown";
  const row = await findRun(store, id);
  if (!row) return "expired";
  if (isAnothers(row, request)) return "unknown";
  return absenceOf(id, row) ?? (row.state === "finished" ? "finished" : runFor(wizard, request, id, row));
}

export function resumeKeyOf({ wizard, request, id }: Run): string {
  return request.keys.encrypt(id, `resume:${wizard.name}`);
}

function isAnothers(row: RunRow | undefined, { session }: ControllerRequest): boolean {
  return Boolean(row?.user && session.user !== null && session.user !== row.user);
}

function absenceOf(id: string, row: RunRow | undefined): Absence | undefined {
  if (row?.state === "cancelled") return "cancelled";
  if ((row?.expiresAt ?? firstExpiryOf(id)) > Date.now()) return undefined;
  return row?.state === "finished" ? "finished" : "expired";
}
