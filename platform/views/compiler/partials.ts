// `render` and `include`. liquidjs's types hide the fields of these tags; the tests compare both ways of rendering.
import type { IncludeTag, RenderTag, Template, Token } from "liquidjs";
import type { Variables, ViewContext } from "../liquid/context.js";
import { hashCode, seeingLocals, valueCode } from "./expressions.js";
import { itemsOf, Loop } from "./loop.js";
import { inScope } from "./operations.js";
import type { Code, Site } from "./program.js";

interface Binding {
  readonly value: Token;
  readonly alias: string | undefined;
}

export function renderCode(node: RenderTag, site: Site): Code {
  const { program } = site;
  const [each, given]: (Binding | undefined)[] = [node["forBinding"], node["with"]];
  const { name, variables, start } = argumentsCode(node, given, site);
  const args = ["c", name, program.constant(node.token.file), variables];
  if (!each) return `${start} o += ${program.call(render, ...args)}; epoch++;`;
  return `${start} o += ${program.call(renderEach, ...args, valueCode(each.value, site), program.constant(each))}; epoch++;`;
}

export function includeCode(node: IncludeTag, site: Site): Code {
  const { program, routine } = site;
  const given = node["withVar"] && { value: node["withVar"], alias: undefined };
  const { name, variables, start } = argumentsCode(node, given, site);
  const output = program.call(include, "c", name, program.constant(node.token.file), variables);
  return start + routine.writeUnknown(seeingLocals(output, site));
}

function argumentsCode(
  node: RenderTag | IncludeTag,
  given: Binding | undefined,
  site: Site,
): Record<"name" | "variables" | "start", Code> {
  const { program, routine } = site;
  const [name, variables] = [routine.temporary(), routine.temporary()];
  const tag = node as RenderTag;
  const key = given?.alias ? program.constant(given.alias) : name;
  const start = `${nameCode(tag["file"], name, site)} ${program.call(checkName, name)};
    ${variables} = ${hashCode(tag["hash"], site)};
    ${given ? `${variables} = { ...${variables}, [${key}]: ${valueCode(given.value, site)} };` : ""}`;
  return { name, variables, start };
}

function nameCode(file: string | Template[] | Token | undefined, name: Code, site: Site): Code {
  if (typeof file === "string") return `${name} = ${site.program.constant(file)};`;
  if (Array.isArray(file)) return `{ let o = ""; ${site.block(file, site)} ${name} = o; }`;
  return `${name} = ${valueCode(file, site)};`;
}

function checkName(name: unknown): void {
  if (!name) throw new Error(`illegal file path "${String(name)}"`);
}

function isolated(context: ViewContext, variables: Variables): ViewContext {
  const inner = context.spawn();
  Object.assign(inner.bottom(), variables);
  return inner;
}

function render(context: ViewContext, name: unknown, from: string, variables: Variables): string {
  return isolated(context, variables).enter(context.rendering.library.require(name, "views", from));
}

function renderEach(
  context: ViewContext,
  name: unknown,
  from: string,
  variables: Variables,
  collection: unknown,
  { value, alias }: Binding,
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

function include(context: ViewContext, name: unknown, from: string, variables: Variables): string {
  const template = context.rendering.library.require(name, "views", from);
  // An included file has no part in the `block`s of the file that includes it.
  const saved = context.saveRegister("blocks", "blockMode");
  context.setRegister("blocks", {});
  context.setRegister("blockMode", undefined);
  const output = inScope(context, variables, () => context.enter(template));
  context.restoreRegister(saved);
  return output;
}
