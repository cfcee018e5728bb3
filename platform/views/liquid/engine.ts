import { defaultOperators, Liquid } from "liquidjs";
import type { Filter, Tag } from "../extension.js";
import { layoutStack } from "../layouts/stacks.js";
import { LAYOUT_TAGS } from "../layouts/tags.js";
import type { TemplateFolder, TemplateLibrary } from "../library.js";
import { ESCAPED, type Escaping } from "../text.js";
import type { ViewsSetup } from "../views.js";
import { COMPARISONS } from "./comparison.js";
import type { ViewContext } from "./context.js";
import { dateFilters } from "./date-filters.js";
import { installHooks } from "./internals.js";
import { asynchronous, renderNodes } from "./interpreter.js";
import { type FilterHandler, markupFilters } from "./markup-filters.js";
import { forExtension } from "./tag-arguments.js";
import { Capture, Case, Counter, ExtensionTag, type TagParts } from "./tags.js";

const CORE_TAGS = { capture: Capture, case: Case, increment: Counter, decrement: Counter };

/** A liquidjs with Awning's tags and filters, which finds partials in `library` and never on the disk. */
export function createLiquid(setup: ViewsSetup, library: TemplateLibrary, escaping: Escaping): Liquid {
  const { tags, filters, timeZone = "UTC" } = setup;
  const liquid = new Liquid({
    outputEscape: escaping.print,
    operators: { ...defaultOperators, ...COMPARISONS },
    groupedExpressions: true,
  });
  const finderIn = (folder: TemplateFolder) => (name: unknown, from: string | undefined) => {
    const template = library.require(name, folder, from);
    return (context: ViewContext) => context.enter(template);
  };
  installHooks(liquid, { renderNodes, partial: finderIn("views"), layout: finderIn("layouts") });

  Object.assign(liquid.tags, CORE_TAGS, LAYOUT_TAGS);
  for (const tag of tags) liquid.registerTag(tag.name, "liquid" in tag ? tag.liquid : classFor(tag));
  Object.assign(liquid.filters, dateFilters(timeZone));
  if (escaping === ESCAPED) Object.assign(liquid.filters, markupFilters(liquid.filters));
  for (const filter of filters) liquid.registerFilter(filter.name, handlerFor(filter));
  return liquid;
}

/** Runs `parse` with Awning's `layout-stack`. Awning's own layouts use it, whatever an application means by that name. */
export function withBuiltInStack<T>(liquid: Liquid, parse: () => T): T {
  const inForce = liquid.tags[layoutStack.name];
  liquid.registerTag(layoutStack.name, classFor(layoutStack));
  try {
    return parse();
  } finally {
    if (inForce) liquid.tags[layoutStack.name] = inForce;
  }
}

function classFor(definition: Tag): new (...parts: TagParts) => ExtensionTag {
  return class extends ExtensionTag {
    constructor(...parts: TagParts) {
      super(definition, parts);
    }
  };
}

function handlerFor(definition: Filter): FilterHandler {
  return function (value, ...operands) {
    const args: unknown[] = [];
    const named: Record<string, unknown> = {};
    for (let index = 0; index < operands.length; index++) {
      // A named argument arrives as a pair. Only the token tells it from a list of two.
      if (Array.isArray(this.token.args[index])) named[operands[index][0]] = forExtension(operands[index][1]);
      else args.push(forExtension(operands[index]));
    }
    const { page } = (this.context as ViewContext).rendering;
    const result = definition.filter(forExtension(value), { args, named, page });
    if (result instanceof Promise) throw asynchronous(result);
    return result;
  };
}
