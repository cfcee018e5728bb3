import { AwningError } from "../support/errors.js";
import { everyUse } from "./outline.js";
import { COMPUTED, type Use } from "./views.js";

const NAMING_AN_ACTION_FIRST = ["form", "link", "url", "use-action"];
const NAMING_AN_ACTION = [...NAMING_AN_ACTION_FIRST, "submit", "button", "image", "reset", "errors", "field-metadata"];

export function isUseAction({ kind, name }: Use): boolean {
  return kind === "tag" && name === "use-action";
}

/** Finds each tag that names its action in a way that cannot work. */
export function checkTags(outline: readonly Use[]): AwningError[] {
  return everyUse(outline).flatMap((use) => checkBeanclass(use) ?? checkUseAction(use) ?? []);
}

/** Stripes' attribute would pass through to the markup, and the tag would lead to the page's own action. */
function checkBeanclass({ kind, name, attributes, file, line }: Use): AwningError | undefined {
  if (kind !== "tag" || !NAMING_AN_ACTION.includes(name) || !("beanclass" in attributes)) return undefined;
  const example = NAMING_AN_ACTION_FIRST.includes(name) ? `{% ${name} "signup" %}` : 'action: "signup"';
  const fix = `Give the action's name instead, as in ${example} for actions/signup.ts.`;
  return new AwningError("AWN_BAD_TEMPLATE", `The ${name} tag takes no beanclass.`, { file, line, fix });
}

function checkUseAction(use: Use): AwningError | undefined {
  const { value, attributes, file, line } = use;
  if (!isUseAction(use) || (typeof value === "string" && attributes.event !== COMPUTED)) return undefined;
  const what = "use-action runs before the view does, so its action and event cannot come from variables.";
  return new AwningError("AWN_BAD_TEMPLATE", what, { file, line, fix: 'Write {% use-action "name", event: "x" %}.' });
}
