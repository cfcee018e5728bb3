import { Console } from "node:console";
import { loadProject, type Project, type ProjectOptions } from "../app/project.js";

/** What the application's files print as they load goes to standard error, so that it cannot spoil a listing. */
export async function inspectProject(options: ProjectOptions): Promise<Project> {
  const usual = globalThis.console;
  globalThis.console = new Console(process.stderr);
  try {
    return await loadProject(options);
  } finally {
    globalThis.console = usual;
  }
}
