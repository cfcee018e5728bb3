import { Console } from "node:console";
import { loadProject, type Project, type ProjectOptions } from "../app/project.js";

/** What the application's files print as they load goes to standard error, so that it cannot spoil a listing. */
export async function withQuietStdout<T>(load: () => Promise<T>): Promise<T> {
  const usual = globalThis.console;
  globalThis.console = new Console(process.stderr);
  try {
    return await load();
  } finally {
    globalThis.console = usual;
  }
}

/** Loads an application for a command that does not serve it. */
export function inspectProject(options: ProjectOptions): Promise<Project> {
  return withQuietStdout(() => loadProject(options));
}
