import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { Place } from "../../support/errors.js";

export const CHILD_PROGRAM = fileURLToPath(new URL("child.js", import.meta.url));

export interface Ready {
  readonly awning: "ready";
  readonly url: string;
  readonly database: string;
  /** Those that its settings name for actions and extensions. */
  readonly folders: readonly string[];
}

export interface Failed extends Place {
  readonly awning: "failed";
  readonly text: string;
}

/** What a child tells its parent. The key sets it apart from messages that the application's code sends. */
export type Report = Ready | Failed;

/** Whether the child came to serve, or why not. */
export function outcomeOf(child: ChildProcess): Promise<Report> {
  return new Promise((resolve) => {
    child.on("message", (message: Report | null) => message?.awning && resolve(message));
    child.on("error", (error) => resolve({ awning: "failed", text: error.message }));
    child.on("close", () => resolve({ awning: "failed", text: `The server ${endingOf(child)} as it started.` }));
  });
}

export function endingOf({ exitCode, signalCode }: ChildProcess): string {
  return signalCode ? `was ended by ${signalCode}` : `ended with code ${exitCode}`;
}

/** Asks it to stop, and kills it after `patience` milliseconds: one that is stuck in a loop hears no signal. */
export async function stopChild(child: ChildProcess, patience: number): Promise<void> {
  if (!child.kill("SIGTERM")) return;
  const timer = setTimeout(() => child.kill("SIGKILL"), patience);
  await once(child, "exit");
  clearTimeout(timer);
}
