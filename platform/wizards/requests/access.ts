// Which run a request may open.
import type { ControllerRequest } from "../../actions/controller.js";
import { findRun, lockRun, type RunRow } from "../../store/wizards/runs.js";
import type { Wizard } from "../definition/wizard.js";
import type { Absence } from "../pages/notices.js";
import { Run } from "./run.js";
import { firstExpiryOf, idIn, idInResumeKey, isPageKeyOf, isTokenOf, newRunId, PAGE_KEY, tokenOf } from "./tokens.js";

export function newRun(wizard: Wizard, request: ControllerRequest): Run {
  return runFor(wizard, request, newRunId(wizard));
}

/** A run under a URL that is good for this browser. */
export function runFor(wizard: Wizard, request: ControllerRequest, id: string, row?: RunRow): Run {
  return new Run(wizard, request, tokenOf(request.keys, wizard, id, request.session.claim()), row);
}

/**
 * The run that the URL names, open or finished. Only a request that brings a form, to `show` again or to `take`, can
 * open one whose session has ended. To take it, the request locks the run.
 */
export async function openRun(
  wizard: Wizard,
  request: ControllerRequest,
  form?: "show" | "take",
): Promise<Run | Absence> {
  const { store, keys, session, input } = request;
  const token = input.path.get("_run") ?? "";
  const id = idIn(token);
  if (id === undefined) return "unknown";
  if (form === "take") await lockRun(store, id);
  const row = await findRun(store, id);
  if (row && row.wizard !== wizard.name) return "unknown";
  if (isAnotherUsers(row, request)) return "unknown";

  const isFor = (owner: string | undefined): boolean =>
    owner !== undefined && (row?.owner === owner || isTokenOf(keys, wizard, token, owner));
  const isOwn = (row?.user && row.user === session.user) || isFor(session.owner);
  if (isOwn) return absenceOf(id, row) ?? new Run(wizard, request, token, row);

  const hasOldCookie = session.owner === undefined && isFor(session.ticket?.owner);
  // The finisher signed the person in, and this is a second click, with the cookie from before.
  if (form && hasOldCookie && row?.state === "finished") return new Run(wizard, request, token, row);
  if (form && ((!row && request.isHeld) || (await hasOutlivedSession(wizard, request, id, hasOldCookie))))
    return reopenRun(wizard, request, token, row);
  return hasOldCookie && !row?.user ? "expired" : "unknown";
}

/** Whether the form was written on for longer than its session lasted. A session that was ended does not count. */
async function hasOutlivedSession(
  wizard: Wizard,
  { keys, input, session, store }: ControllerRequest,
  id: string,
  hasOldCookie: boolean,
): Promise<boolean> {
  if (isPageKeyOf(keys, wizard, id, input.text(PAGE_KEY) ?? "")) return true;
  return hasOldCookie && !(await store.sessions.find(session.ticket?.id ?? ""))?.ended;
}

async function reopenRun(
  wizard: Wizard,
  request: ControllerRequest,
  token: string,
  row: RunRow | undefined,
): Promise<Run | Absence> {
  const id = idIn(token) as string;
  if (!row) {
    // Either this is the first page, whose text starts a new run, or the run has been swept.
    const loaded = await request.store.outsideTransaction(async () => wizard.definition.load?.(request.context));
    if (loaded) return "expired";
    const run = await newRun(wizard, request).findPath();
    const page = request.input.path.get("_page");
    return run.visitAt(page) || page === wizard.pages.tasks ? run : "expired";
  }
  const absence = absenceOf(id, row) ?? (row.state === "finished" ? "finished" : undefined);
  if (absence) return absence;
  if (row.user) return Object.assign(new Run(wizard, request, token, row), { needsLogin: true });
  return Object.assign(runFor(wizard, request, id, row), { isAdopted: true });
}

/** The run that a saved link's key names. */
export async function resumeRun(wizard: Wizard, request: ControllerRequest, key: string): Promise<Run | Absence> {
  const id = idInResumeKey(request.keys, wizard, key);
  if (id === undefined) return "unknown";
  const row = await findRun(request.store, id);
  if (!row) return "expired";
  if (isAnotherUsers(row, request)) return "unknown";
  return absenceOf(id, row) ?? (row.state === "finished" ? "finished" : runFor(wizard, request, id, row));
}

function isAnotherUsers(row: RunRow | undefined, { session }: ControllerRequest): boolean {
  return Boolean(row?.user && session.user !== null && session.user !== row.user);
}

function absenceOf(id: string, row: RunRow | undefined): Absence | undefined {
  if (row?.state === "cancelled") return "cancelled";
  if ((row?.expiresAt ?? firstExpiryOf(id)) > Date.now()) return undefined;
  return row?.state === "finished" ? "finished" : "expired";
}
