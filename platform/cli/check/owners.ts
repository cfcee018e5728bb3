import type { PreparedAction } from "../../actions/index.js";
import type { Project } from "../../app/project.js";
import type { Wizard } from "../../wizards/index.js";
import type { Mention } from "./mentions.js";

/** What a form posts to: an action, or one step of a wizard. */
export type Owner = Pick<PreparedAction, "file" | "form" | "events">;

/** For a form or a page whose action cannot be told without running the application. */
export const UNKNOWN = Symbol("unknown");

export interface Page {
  readonly view: string;
  readonly owner: Owner | typeof UNKNOWN;
}

/** Each view that the application is seen to show, with the action that shows it. */
export function pagesOf({ routes, wizards }: Project, mentions: readonly Mention[]): Page[] {
  const actions = routes.actions.filter(({ file }) => !wizards.some((wizard) => wizard.file === file));
  const declared = actions.flatMap((owner) => pageOf(owner.definition.view, owner));
  const forwarded = mentions
    .filter(({ call }) => call === "forward")
    .flatMap(({ name, file }) => pageOf(name, actions.find((action) => action.file === file) ?? UNKNOWN));
  return [...declared, ...forwarded, ...wizards.flatMap((wizard) => wizardPages(wizard, routes.get(wizard.name)))];
}

function wizardPages({ file, steps, review }: Wizard, action: Owner): Page[] {
  const ofSteps = steps.flatMap(({ name, definition, form }) =>
    pageOf(definition.view, { file: `the step "${name}" in ${file}`, form, events: action.events }),
  );
  return [...ofSteps, ...pageOf(review?.view, action)];
}

function pageOf(view: string | undefined, owner: Page["owner"]): Page[] {
  return view === undefined ? [] : [{ view, owner }];
}
