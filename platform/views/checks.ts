import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import { CONTENTS } from "./layouts/contents.js";
import { everyUse } from "./outline.js";
import { COMPUTED, type Use, type Views } from "./views.js";

const isRender = (use: Use): boolean => use.kind === "layout" && use.name === "layout-render";
const isComponent = (use: Use): boolean => use.kind === "layout" && use.name === "layout-component";

/** Finds each override that would be dropped, because no layout in its chain has a place for it. */
export function checkComponents(views: Views): AwningError[] {
  const renders = views.outlines().flatMap((outline) => everyUse(outline).filter(isRender));
  return renders.flatMap((render) => {
    const places = render.target ? placesIn(render.target, new Set()) : [COMPUTED];
    if (places.includes(COMPUTED)) return [];
    // A partial in the body may give components.
    const isContents = render.hasBareBody && !everyUse(render.children).some(({ kind }) => kind === "partial");
    const given = isContents ? [{ ...render, value: CONTENTS }] : overridesIn(render);
    const lacking = given.filter(({ value }) => value !== COMPUTED && !places.includes(value));
    return lacking.map(({ value, file, line }) => {
      const what = `The layout "${String(render.value)}" has no component "${String(value)}".`;
      const fix = didYouMean(String(value), places.map(String));
      return new AwningError("AWN_UNKNOWN_COMPONENT", what, { file, line, fix });
    });
  });
}

/** The components that a `layout-render` gives to its layout. */
export function overridesIn({ children }: Use): Use[] {
  return children.flatMap((child) => {
    if (isRender(child)) return [];
    return isComponent(child) ? [child] : overridesIn(child);
  });
}

/** The slots and written variables of a layout, of its partials, and of the layouts that it extends. */
function placesIn(outline: readonly Use[], seen: Set<readonly Use[]>, mayExtend = true): unknown[] {
  if (seen.has(outline)) return [];
  seen.add(outline);
  const within = (use: Use, isInRender: boolean, isOutermost: boolean): unknown[] => {
    if (use.kind === "variable") return [use.name];
    const isPart = isRender(use) || isComponent(use);
    const childrenAreInRender = isRender(use) || (isInRender && !isPart);
    const inner = use.children.flatMap((child) => within(child, childrenAreInRender, isOutermost && !isPart));
    if (isComponent(use)) return isInRender ? inner : [use.value, ...inner];
    const leadsOn = isRender(use) ? isOutermost : use.kind === "partial" && use.value !== undefined;
    if (!leadsOn) return inner;
    return [...inner, ...(use.target ? placesIn(use.target, seen, isRender(use)) : [COMPUTED])];
  };
  return outline.flatMap((use) => within(use, false, mayExtend));
}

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
