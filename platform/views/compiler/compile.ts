import { AssignTag, BreakTag, CommentTag, ContinueTag, CycleTag, EchoTag, ForTag, IfTag, IncludeTag } from "liquidjs";
import { InlineCommentTag, type Liquid, LiquidTag, Output, RawTag, RenderTag, TablerowTag } from "liquidjs";
import { type Template, TypeGuards, UnlessTag, type Value } from "liquidjs";
import { LayoutComponent, LayoutDefinition, LayoutRender, LayoutSuper } from "../layouts/tags.js";
import type { ViewContext } from "../liquid/context.js";
import { assignmentOf, echoedBy } from "../liquid/internals.js";
import { interpret } from "../liquid/interpreter.js";
import { forExtension, literalOf } from "../liquid/tag-arguments.js";
import { Capture, Case, Counter, ExtensionTag } from "../liquid/tags.js";
import type { Escaping } from "../text.js";
import { caseCode, cycleCode, forCode, ifCode, tablerowCode } from "./control.js";
import { objectCode, pipelineCode, seeingLocals } from "./expressions.js";
import { includeCode, renderCode } from "./partials.js";
import { type Code, type Local, Program, Routine, type CodeSite } from "./program.js";

export interface Compiled {
  render(context: ViewContext): string;
  /** The tags that run through liquidjs. */
  readonly fallbacks: readonly Template[];
}

/** Turns parsed nodes into one JavaScript function that gives what `interpret` gives. */
export function compile(nodes: readonly Template[], liquid: Liquid, escaping: Escaping): Compiled {
  const program = new Program(liquid, escaping);
  const routine = new Routine(program);
  const code = routine.finish("c", blockCode(nodes, { program, routine, locals: new Map(), block: blockCode }));
  const run = program.evaluate(code) as Compiled["render"];
  return {
    // After a stray `break`, `render … for` starts its partial already interrupted. Compiled code never checks that.
    render: (context) => (context.interrupted ? interpret(nodes, context) : run(context)),
    fallbacks: program.fallbacks,
  };
}

function blockCode(nodes: readonly Template[], site: CodeSite): Code {
  const { program, routine } = site;
  const label = program.name("block");
  const statements = nodes.map((node) => {
    if (TypeGuards.isHTMLToken(node.token)) return textCode(node.token.getContent(), site);
    const before = routine.interruptions;
    const code = `${routine.markPlace(node.token)}; ${compilerFor(node)(node as never, site)}`;
    return routine.interruptions > before ? `${code} if (c.interrupted) break ${label};` : code;
  });
  return `{ ${label}: {\n${statements.join("\n")}\n} }`;
}

type TagCompiler<Node> = (node: Node, site: CodeSite) => Code;

function on<Node>(kind: new (...args: never[]) => Node, statement: TagCompiler<Node>): [unknown, TagCompiler<never>] {
  return [kind, statement];
}

// By exact class: a third party's tag that extends one of these may do anything, and is left to liquidjs.
const TAG_COMPILERS = new Map([
  on(Output, (node, site) => outputCode(node.value, site)),
  on(EchoTag, (node, site) => outputCode(echoedBy(node), site)),
  on(RawTag, (node, site) => textCode(node.render(), site)),
  on(CommentTag, () => ""),
  on(InlineCommentTag, () => ""),
  on(LiquidTag, (node, site) => blockCode(node.templates, site)),
  on(AssignTag, assignTagCode),
  on(Capture, captureCode),
  on(Counter, counterCode),
  on(IfTag, ifCode),
  on(UnlessTag, ifCode),
  on(Case, caseCode),
  on(ForTag, forCode),
  on(TablerowTag, tablerowCode),
  on(CycleTag, cycleCode),
  on(BreakTag, (_node, site) => interruptCode("c.breakCalled", site)),
  on(ContinueTag, (_node, site) => interruptCode("c.continueCalled", site)),
  on(RenderTag, renderCode),
  on(IncludeTag, includeCode),
  on(LayoutRender, callCode),
  on(LayoutComponent, callCode),
  on(LayoutDefinition, (node, site) => blockCode(node.body, site)),
  on(LayoutSuper, (node, { program, routine }) => routine.writeUnknown(`${program.constant(node)}.render(c)`)),
]);

function compilerFor(node: Template): TagCompiler<never> {
  return node instanceof ExtensionTag ? callCode : (TAG_COMPILERS.get(node.constructor) ?? fallbackCode);
}

function fallbackCode(node: Template, site: CodeSite): Code {
  const { program, routine } = site;
  program.fallbacks.push(node);
  return routine.writeUnknown(seeingLocals(program.call(interpret, program.constant([node]), "c"), site));
}

function textCode(text: string, { program }: CodeSite): Code {
  return text ? `o += ${program.constant(text)};` : "";
}

function outputCode(value: Value | undefined, site: CodeSite): Code {
  return value ? `o += ${site.program.call(site.program.escaping.print, pipelineCode(value, site))};` : "";
}

function assignCode(name: string, value: Code, { program, routine }: CodeSite): Code {
  return `c.assign(${program.constant(name)}, ${value}); ${routine.forget(name)}`;
}

function assignTagCode(node: AssignTag, site: CodeSite): Code {
  const { name, value } = assignmentOf(node);
  return assignCode(name, pipelineCode(value, site), site);
}

function captureCode({ variable, templates }: Capture, site: CodeSite): Code {
  const kept = site.program.call(site.program.escaping.keep, "o");
  return `{ let o = ""; ${blockCode(templates, site)} ${assignCode(variable, kept, site)} }`;
}

function counterCode({ variable, step }: Counter, { program, routine }: CodeSite): Code {
  return `o += c.count(${program.constant(variable)}, ${step}); ${routine.forget(variable)}`;
}

function interruptCode(flag: Code, { routine }: CodeSite): Code {
  routine.interruptions++;
  return `${flag} = true;`;
}

/** A tag extension or a layout tag: its arguments are compiled, and its body becomes a function. */
function callCode(node: ExtensionTag | LayoutRender | LayoutComponent, site: CodeSite): Code {
  const { value, attributes } = node.written;
  const entries = attributes.map(([name, given]) => [name, given ? argumentCode(given, site) : "true"] as const);
  const args = [
    "c",
    value ? argumentCode(value, site) : "undefined",
    objectCode(entries, site),
    node.body ? bodyCode(node.body, site) : "undefined",
  ];
  return site.routine.writeUnknown(`${site.program.constant(node)}.call(${args.join(", ")})`);
}

function argumentCode(value: Value, site: CodeSite): Code {
  const literal = literalOf(value);
  if (literal !== undefined) return site.program.constant(literal);
  return site.program.call(forExtension, pipelineCode(value, site));
}

function bodyCode(nodes: Template[], site: CodeSite): Code {
  const { program } = site;
  const given = program.name("given");
  // A tag or a slot may hand its body a variable with the name of an enclosing loop's.
  const hidden = ([name, { code }]: [string, Local]): [string, Local] => {
    const key = program.constant(name);
    return [name, { code: `(${given} !== undefined && Object.hasOwn(${given}, ${key}) ? ${given}[${key}] : ${code})` }];
  };
  const locals = new Map([...site.locals].map(hidden));
  const routine = new Routine(program);
  return routine.finish(given, site.block(nodes, { ...site, routine, locals }));
}
