import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { AwningError, reasonOf } from "../support/errors.js";

const OUTPUTS = [process.stdout, process.stderr];
/** How long a server that is stopping waits for the reader of its log. */
const LAST_WRITE_TIME = 2000;

let isServing = false;

/** A reader may stop early, as `head` does, and that is no failure. A listing that is cut short by a full disk is one. */
export function surviveClosedPipes(): void {
  for (const stream of OUTPUTS) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE" && !isServing) throw error;
    });
  }
}

/** A server's output is only its log, so from now on no failure to write ends the process. */
export function surviveFailedWrites(): void {
  isServing = true;
}

/** Ends the process once its output is written, whatever timers the application's code has left running. */
export async function exit(code: number): Promise<never> {
  const written = Promise.all(OUTPUTS.map((stream) => new Promise((done) => stream.write("", done))));
  await (isServing ? Promise.race([written, sleep(LAST_WRITE_TIME)]) : written);
  process.exit(code);
}

/** Lines whose columns are aligned. */
export function table(rows: readonly (readonly string[])[], indent = ""): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  const lineOf = (row: readonly string[]): string => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("  ");
  return rows.map((row) => indent + lineOf(row).trimEnd()).join("\n");
}

/** What went wrong, on one line. `AWNING_DEBUG` adds the stack and the causes. */
export function failureLine(error: unknown): string {
  if (process.env.AWNING_DEBUG) return inspect(error);
  const text = error instanceof AwningError ? error.message : `${reasonOf(error)} Set AWNING_DEBUG=1 to see the stack.`;
  return text.replace(/\s*[\r\n]+\s*/g, " ");
}
