import type { PreparedAction } from "../../actions/prepare.js";
import type { Project } from "../../app/project.js";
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
export function pagesOf({ routes }: Project, mentions: readonly Mention[]): Page[] {
  const declared = routes.actions.flatMap((owner) =>
    owner.definition.view ? [{ view: owner.definition.view, owner }] : [],
  );
  const forwarded = mentions
    .filter(({ call }) => call === "forward")
    .map(({ name, file }): Page => ({
      view: name,
      owner: routes.actions.find((action) => action.file === file) ?? UNKNOWN,
    }));
  return [...declared, ...forwarded];
}
