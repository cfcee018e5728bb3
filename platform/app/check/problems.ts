import { findMigrations } from "../loading/migrations.js";
import { loadProject, type Project } from "../project.js";
import { AwningError } from "../../support/errors.js";
import { checkComponents } from "../../views/checks.js";
import { checkActionBean } from "./action-bean.js";
import { checkForms } from "./forms.js";
import { checkInlineCode } from "./inline-code.js";
import { checkLinks } from "./links.js";
import { findMentions, withLine } from "./mentions.js";
import { checkMessages } from "./messages.js";
import { pagesOf, placeUses } from "./placements.js";

export interface Findings {
  readonly problems: readonly AwningError[];
  readonly warnings: readonly string[];
  /** How much was checked, such as "3 actions and 1 locale." */
  readonly summary: string;
}

/** Every mistake that can be found without serving, by file and line. One that stops loading is thrown. */
export async function findProblems(root: string): Promise<Findings> {
  const atLoading: AwningError[] = [];
  const project = await loadProject({ root, report: (problem) => atLoading.push(problem) });
  const warnings = [...project.warnings];
  const mentions = findMentions(project);
  const pages = pagesOf(project, mentions);
  const placed = placeUses(project, pages);
  // A bundle factory may need the database, and may supply any key.
  const hasFactory = project.registry.of("bundleFactory").length > 0;

  const problems = [
    // Those of use-action tags are found again, with their lines, among the links.
    ...atLoading.filter(({ code }) => code !== "AWN_UNKNOWN_ACTION" && code !== "AWN_UNKNOWN_EVENT"),
    ...checkComponents(project.views),
    ...checkActionBean(project),
    ...checkInlineCode(project, pages),
    ...checkForms(project, placed, mentions),
    ...checkLinks(project, placed, mentions),
    ...(hasFactory ? [] : await checkMessages(project, placed, mentions).catch(asProblems)),
    ...(await findMigrations(project.appFolders, (warning) => warnings.push(warning)).then(() => [], asProblems)),
  ].map((problem) => withLine(problem, project.config.root));

  const distinct = [...new Map(problems.map((problem) => [problem.message, problem])).values()];
  const note = hasFactory ? " Messages were not checked, because a bundleFactory supplies some." : "";
  return { problems: distinct.sort(byPlace), warnings, summary: `${extentOf(project)}.${note}` };
}

function asProblems(error: unknown): AwningError[] {
  if (error instanceof AwningError) return [error];
  throw error;
}

function byPlace(a: AwningError, b: AwningError): number {
  return (a.file ?? "").localeCompare(b.file ?? "", "en") || (a.line ?? 0) - (b.line ?? 0);
}

function extentOf({ routes, config }: Project): string {
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;
  return `${count(routes.actions.length, "action")} and ${count(config.locales.length, "locale")}`;
}
