// What the processes of a server tell one another, and how each is asked to stop.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { AppOptions } from "../../app/create-app.js";
import type { Place } from "../../support/errors.js";

export const CHILD_PROGRAM = fileURLToPath(new URL("child.js", import.meta.url));

export interface ListenAddress {
  readonly port: number;
  readonly host: string;
}

/** Plain data, so that it can be handed to another process. */
export interface ServerPlan extends ListenAddress {
  readonly app: Pick<AppOptions, "config" | "dataFolder" | "development"> & {
    readonly root: string;
    readonly announce?: boolean | string;
  };
}

export interface ReadyReport {
  readonly awning: "ready";
  readonly url: string;
  readonly database: string;
}

export interface FailedReport extends Place {
  readonly awning: "failed";
  readonly text: string;
}

/** What a child tells its parent. The key sets it apart from messages that the application's code sends. */
export type ChildReport = (ReadyReport | FailedReport) & {
  /** For `dev` to watch: the folders of its actions, extensions and packs. */
  readonly folders?: readonly string[];
};

/** Whether the child came to serve, or why not. */
export function outcomeOf(child: ChildProcess): Promise<ChildReport> {
  return new Promise((resolve) => {
    child.on("message", (message: ChildReport | null) => message?.awning && resolve(message));
    child.on("error", (error) => resolve({ awning: "failed", text: error.message }));
    child.on("close", () => resolve({ awning: "failed", text: `The server ${endingOf(child)} as it started.` }));
  });
}

export function endingOf({ exitCode, signalCode }: ChildProcess): string {
  return signalCode ? `was ended by ${signalCode}` : `ended with code ${exitCode}`;
}

/** Asks it to stop, and kills it after `timeout` milliseconds: one that is stuck in a loop hears no signal. */
export async function stopChild(child: ChildProcess, timeout: number): Promise<void> {
  if (!child.kill("SIGTERM")) return;
  const timer = setTimeout(() => child.kill("SIGKILL"), timeout);
  await once(child, "exit");
  clearTimeout(timer);
}

const PARENT_CHECK_PAUSE = 200;
const FIRST_PARENT = process.ppid;

/** Resolves at the first SIGTERM or SIGINT. Later ones are ignored: under npm, one Ctrl+C arrives twice. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => resolve());
    // npm and npx pass a signal only to the shell that they started, and dash dies without passing it on.
    if (isAwaitedByNpm()) setInterval(() => process.ppid !== FIRST_PARENT && resolve(), PARENT_CHECK_PAUSE).unref();
  });
}

/** A script that sends the server to the background means it to outlive its shell. */
function isAwaitedByNpm(): boolean {
  const script = process.env.npm_lifecycle_script ?? "";
  return /(^|&&\s*)["']?awning\b[^&]*$/.test(script);
}
