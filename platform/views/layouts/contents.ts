// Decides whether the body of a `layout-render` that names no component is the layout's `contents`.
import { CaseTag, ForTag, IfTag, IncludeTag, LiquidTag, RenderTag, Tag, type Template, TypeGuards } from "liquidjs";
import { UnlessTag } from "liquidjs";
import type { TemplateLibrary } from "../library.js";
import { partialCallOf } from "../liquid/internals.js";
import { childrenOf } from "../liquid/syntax.js";
import type { Use } from "../views.js";

export const CONTENTS = "contents";

const SILENT_TAGS = new Set(["assign", "capture", "comment", "#", "use-action", "layout-push"]);
const CONTROL_TAGS = [IfTag, UnlessTag, CaseTag, ForTag, LiquidTag];

/** False for a node that can write only white space. A body of such nodes leaves the layout's default alone. */
export function mayWrite(node: Template): boolean {
  if (TypeGuards.isHTMLToken(node.token)) return node.token.getContent().trim() !== "";
  if (CONTROL_TAGS.some((kind) => node instanceof kind)) return childrenOf(node).some(mayWrite);
  return !(node instanceof Tag && SILENT_TAGS.has(node.name));
}

/** Whether a node renders a partial that has components, or one whose name is not known beforehand. */
export function mayImportComponents(node: Template, library: TemplateLibrary): boolean {
  if (node instanceof RenderTag || node instanceof IncludeTag) {
    const { file } = partialCallOf(node);
    const partial = typeof file === "string" ? library.find(file, "views", node.token.file) : undefined;
    return !partial || hasComponents(partial.outline, new Set());
  }
  const isRender = node instanceof Tag && node.name === "layout-render";
  return !isRender && childrenOf(node).some((child) => mayImportComponents(child, library));
}

function hasComponents(uses: readonly Use[], seen: Set<readonly Use[]>): boolean {
  if (seen.has(uses)) return false;
  seen.add(uses);
  return uses.some(({ kind, name, children, target }) => {
    if (kind === "layout" && name !== "layout-definition") return name === "layout-component";
    return kind === "partial" ? !target || hasComponents(target, seen) : hasComponents(children, seen);
  });
}
