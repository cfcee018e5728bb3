import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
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
    const lacking = overridesIn(render).filter(({ value }) => value !== COMPUTED && !places.includes(value));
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
