import { defaultOperators, Liquid, type Template } from "liquidjs";
import { COMPARISONS } from "../comparison.js";
import type { Filter, Tag } from "../extension.js";
import { LAYOUT_TAGS } from "../layouts/tags.js";
import type { Library, Shelf } from "../library.js";
import { ESCAPED, type Escaping } from "../text.js";
import type { ViewsSetup } from "../views.js";
import type { TagParts } from "./argument-tag.js";
import type { ViewContext } from "./context.js";
import { Capture, Case, Counter } from "./core-tags.js";
import { ExtensionTag } from "./extension-tag.js";
import { asynchronous, renderNodes } from "./interpreter.js";
import { type Handler, markupFilters } from "./markup-filters.js";
import { forExtension } from "./tag-arguments.js";

const CORE_TAGS = { capture: Capture, case: Case, increment: Counter, decrement: Counter };

/** A liquidjs with Awning's tags and filters, which finds partials in `library` and never on the disk. */
export function createLiquid({ tags, filters }: ViewsSetup, library: Library, escaping: Escaping): Liquid {
  const liquid = new Liquid({
    outputEscape: escaping.print,
    operators: { ...defaultOperators, ...COMPARISONS },
    groupedExpressions: true,
    // Otherwise the `date` filter would speak the language of the machine.
    locale: "en-US",
  });
  liquid.renderer.renderTemplates = renderNodes as typeof liquid.renderer.renderTemplates;
  liquid._parsePartialFile = finderIn(library, "views");
  liquid._parseLayoutFile = finderIn(library, "layouts");

  Object.assign(liquid.tags, CORE_TAGS, LAYOUT_TAGS);
  for (const tag of tags) liquid.registerTag(tag.name, "liquid" in tag ? tag.liquid : classFor(tag));
  if (escaping === ESCAPED) Object.assign(liquid.filters, markupFilters());
  for (const filter of filters) liquid.registerFilter(filter.name, handlerFor(filter));
  return liquid;
}

function finderIn(library: Library, shelf: Shelf): Liquid["_parsePartialFile"] {
  // eslint-disable-next-line require-yield -- liquidjs asks for a generator.
  return function* (name, _sync, from) {
    const template = library.require(name, shelf, from);
    return [{ render: (context: ViewContext) => context.enter(template) } as unknown as Template];
  };
}

function classFor(definition: Tag): new (...parts: TagParts) => ExtensionTag {
  return class extends ExtensionTag {
    constructor(...parts: TagParts) {
      super(definition, parts);
    }
  };
}

function handlerFor(definition: Filter): Handler {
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
