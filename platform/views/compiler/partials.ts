// `render` and `include`.
import type { IncludeTag, RenderTag } from "liquidjs";
import type { ViewContext } from "../liquid/context.js";
import {
  type PartialCall,
  partialCallOf,
  type PartialVariable,
  type LiquidVariables,
  withoutBlocks,
} from "../liquid/internals.js";
import { hashCode, seeingLocals, valueCode } from "./expressions.js";
import type { Code, CodeSite } from "./program.js";
import { inScope, itemsOf, Loop } from "./runtime.js";

export function renderCode(node: RenderTag, site: CodeSite): Code {
  const { program } = site;
  const call = partialCallOf(node);
  const { name, variables, start } = argumentsCode(call, site);
  const args = ["c", name, program.constant(node.token.file), variables];
  const output = call.for
    ? program.call(renderEach, ...args, valueCode(call.for.value, site), program.constant(call.for))
    : program.call(render, ...args);
  return `${start} o += ${output}; epoch++;`;
}

export function includeCode(node: IncludeTag, site: CodeSite): Code {
  const { program, routine } = site;
  const { name, variables, start } = argumentsCode(partialCallOf(node), site);
  const output = program.call(include, "c", name, program.constant(node.token.file), variables);
  return start + routine.writeUnknown(seeingLocals(output, site));
}

function argumentsCode(
  { file, hash, with: given }: PartialCall,
  site: CodeSite,
): Record<"name" | "variables" | "start", Code> {
  const { program, routine } = site;
  const [name, variables] = [routine.temporary(), routine.temporary()];
  const key = given?.alias ? program.constant(given.alias) : name;
  const start = `${nameCode(file, name, site)} ${program.call(checkName, name)};
    ${variables} = ${hashCode(hash, site)};
    ${given ? `${variables} = { ...${variables}, [${key}]: ${valueCode(given.value, site)} };` : ""}`;
  return { name, variables, start };
}

function nameCode(file: PartialCall["file"], name: Code, site: CodeSite): Code {
  if (typeof file === "string") return `${name} = ${site.program.constant(file)};`;
  if (Array.isArray(file)) return `{ let o = ""; ${site.block(file, site)} ${name} = o; }`;
  return `${name} = ${valueCode(file, site)};`;
}

function checkName(name: unknown): void {
  if (!name) throw new Error(`illegal file path "${String(name)}"`);
}

function isolated(context: ViewContext, variables: LiquidVariables): ViewContext {
  const inner = context.spawn();
  Object.assign(inner.bottom(), variables);
  return inner;
}

function render(context: ViewContext, name: unknown, from: string, variables: LiquidVariables): string {
  return isolated(context, variables).enter(context.rendering.library.require(name, "views", from));
}

function renderEach(
  context: ViewContext,
  name: unknown,
  from: string,
  variables: LiquidVariables,
  collection: unknown,
  { value, alias }: PartialVariable,
): string {
  const items = itemsOf(collection);
  const forloop = new Loop(items.length, `${alias}-${value.getText()}`);
  const inner = isolated(context, { ...variables, forloop });
  let output = "";
  for (const item of items) {
    inner.assign(String(alias), item);
    output += inner.enter(context.rendering.library.require(name, "views", from));
    forloop.next();
  }
  return output;
}

function include(context: ViewContext, name: unknown, from: string, variables: LiquidVariables): string {
  const template = context.rendering.library.require(name, "views", from);
  return withoutBlocks(context, () => inScope(context, variables, () => context.enter(template)));
}
