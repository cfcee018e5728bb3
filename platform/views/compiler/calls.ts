import type { Template, Value } from "liquidjs";
import type { LayoutComponent, LayoutRender } from "../layouts/tags.js";
import { ExtensionTag } from "../liquid/extension-tag.js";
import { forExtension, literalOf } from "../liquid/tag-arguments.js";
import { objectCode, pipelineCode } from "./expressions.js";
import { type Code, type Local, Routine, type Site } from "./program.js";

/** A tag extension or a layout tag: its arguments are compiled, and its body becomes a function. */
export function callCode(node: ExtensionTag | LayoutRender | LayoutComponent, site: Site): Code {
  const { value, attributes } = node.written;
  const entries = attributes.map(([name, given]) => [name, given ? argumentCode(given, site) : "true"] as const);
  const args = [
    "c",
    value ? argumentCode(value, site) : "undefined",
    objectCode(entries, site),
    node.body ? bodyCode(node.body, node instanceof ExtensionTag, site) : "undefined",
  ];
  return site.routine.writeUnknown(`${site.program.constant(node)}.call(${args.join(", ")})`);
}

function argumentCode(value: Value, site: Site): Code {
  const literal = literalOf(value);
  if (literal !== undefined) return site.program.constant(literal);
  return site.program.call(forExtension, pipelineCode(value, site));
}

function bodyCode(nodes: Template[], takesVariables: boolean, site: Site): Code {
  const { program } = site;
  const given = program.name("given");
  // A tag may hand its body a variable with the name of an enclosing loop's.
  const hidden = ([name, { code }]: [string, Local]): [string, Local] => {
    const key = program.constant(name);
    return [name, { code: `(${given} !== undefined && Object.hasOwn(${given}, ${key}) ? ${given}[${key}] : ${code})` }];
  };
  const locals = takesVariables ? new Map([...site.locals].map(hidden)) : site.locals;
  const routine = new Routine(program);
  return routine.finish(given, site.block(nodes, { ...site, routine, locals }));
}
