import { ForTag, TablerowTag, Tag, type Template } from "liquidjs";
import { childrenOf, writtenVariable } from "../liquid/syntax.js";
import { literalOf } from "../liquid/tag-arguments.js";
import { LayoutComponent, LayoutDefinition, LayoutRender } from "./tags.js";

const KEPT_OUTSIDE_DEFINITION = new Set(["layout-definition", "assign", "capture", "liquid", "use-action"]);

/** Drops the text outside a `layout-definition`, and marks each `layout-render` that extends another layout. */
export function prepareLayout(parsed: Template[]): Template[] {
  const isKept = (node: Template): boolean => node instanceof Tag && KEPT_OUTSIDE_DEFINITION.has(node.name);
  const nodes = parsed.some((node) => node instanceof LayoutDefinition) ? parsed.filter(isKept) : parsed;
  for (const render of nodes.flatMap(extendingRenders)) {
    const elsewhere = nodes.flatMap((node) => placedBy(node, false, render));
    const wrapped = overridesIn(render).filter(wrapsItsNamesake).map(nameOf);
    render.withheld = new Set([...elsewhere, ...wrapped]);
  }
  return nodes;
}

/** A render inside a loop or a component is a part of the page, and gets nothing that was meant for the whole. */
function extendingRenders(node: Template): LayoutRender[] {
  if (node instanceof LayoutRender) return [node];
  const isPart = node instanceof LayoutComponent || node instanceof ForTag || node instanceof TablerowTag;
  return isPart ? [] : childrenOf(node).flatMap(extendingRenders);
}

function nameOf(component: LayoutComponent): string {
  return String(literalOf(component.written.value));
}

function overridesIn(node: Template): LayoutComponent[] {
  return childrenOf(node).flatMap((child) => {
    if (child instanceof LayoutRender) return [];
    return child instanceof LayoutComponent ? [child] : overridesIn(child);
  });
}

function wrapsItsNamesake(override: LayoutComponent): boolean {
  return placedBy(override, true).includes(nameOf(override));
}

/** The names of the slots and written variables in a node. */
function placedBy(node: Template, isInRender: boolean, skipped?: Template): string[] {
  if (node === skipped) return [];
  const isComponent = node instanceof LayoutComponent;
  const own = isComponent && !isInRender ? nameOf(node) : writtenVariable(node);
  const childrenAreInRender = node instanceof LayoutRender || (isInRender && !isComponent);
  const inner = childrenOf(node).flatMap((child) => placedBy(child, childrenAreInRender, skipped));
  return own === undefined ? inner : [own, ...inner];
}
