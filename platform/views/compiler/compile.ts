import { AssignTag, BreakTag, CommentTag, ContinueTag, CycleTag, EchoTag, ForTag, IfTag, IncludeTag } from "liquidjs";
import { InlineCommentTag, type Liquid, LiquidTag, Output, RawTag, RenderTag, TablerowTag } from "liquidjs";
import { type Template, TypeGuards, UnlessTag, type Value } from "liquidjs";
import { LayoutComponent, LayoutDefinition, LayoutRender, LayoutSuper } from "../layouts/tags.js";
import type { ViewContext } from "../liquid/context.js";
import { Capture, Case, Counter } from "../liquid/core-tags.js";
import { ExtensionTag } from "../liquid/extension-tag.js";
import { interpret } from "../liquid/interpreter.js";
import type { Escaping } from "../text.js";
import { callCode } from "./calls.js";
import { caseCode, cycleCode, forCode, ifCode, tablerowCode } from "./control.js";
import { pipelineCode, seeingLocals } from "./expressions.js";
import { includeCode, renderCode } from "./partials.js";
import { type Code, Program, Routine, type Site } from "./program.js";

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

function blockCode(nodes: readonly Template[], site: Site): Code {
  const { program, routine } = site;
  const label = program.name("block");
  const statements = nodes.map((node) => {
    if (TypeGuards.isHTMLToken(node.token)) return textCode(node.token.getContent(), site);
    const before = routine.interruptions;
    const code = `${routine.blame(node.token)}; ${statementFor(node)(node as never, site)}`;
    return routine.interruptions > before ? `${code} if (c.interrupted) break ${label};` : code;
  });
  return `{ ${label}: {\n${statements.join("\n")}\n} }`;
}

type Statement<Node> = (node: Node, site: Site) => Code;

function on<Node>(kind: new (...args: never[]) => Node, statement: Statement<Node>): [unknown, Statement<never>] {
  return [kind, statement];
}

// By exact class: a third party's tag that extends one of these may do anything, and is left to liquidjs.
const STATEMENTS = new Map([
  on(Output, (node, site) => outputCode(node.value, site)),
  on(EchoTag, (node, site) => outputCode(node["value"], site)),
  on(RawTag, (node, site) => textCode(node.render(), site)),
  on(CommentTag, () => ""),
  on(InlineCommentTag, () => ""),
  on(LiquidTag, (node, site) => blockCode(node.templates, site)),
  on(AssignTag, (node, site) => assignCode(node["key"], pipelineCode(node["value"], site), site)),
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

function statementFor(node: Template): Statement<never> {
  return node instanceof ExtensionTag ? callCode : (STATEMENTS.get(node.constructor) ?? fallbackCode);
}

function fallbackCode(node: Template, site: Site): Code {
  const { program, routine } = site;
  program.fallbacks.push(node);
  return routine.writeUnknown(seeingLocals(program.call(interpret, program.constant([node]), "c"), site));
}

function textCode(text: string, { program }: Site): Code {
  return text ? `o += ${program.constant(text)};` : "";
}

function outputCode(value: Value | undefined, site: Site): Code {
  return value ? `o += ${site.program.call(site.program.escaping.print, pipelineCode(value, site))};` : "";
}

function assignCode(name: string, value: Code, { program, routine }: Site): Code {
  return `c.assign(${program.constant(name)}, ${value}); ${routine.forget(name)}`;
}

function captureCode({ variable, templates }: Capture, site: Site): Code {
  const kept = site.program.call(site.program.escaping.keep, "o");
  return `{ let o = ""; ${blockCode(templates, site)} ${assignCode(variable, kept, site)} }`;
}

function counterCode({ variable, step }: Counter, { program, routine }: Site): Code {
  return `o += c.count(${program.constant(variable)}, ${step}); ${routine.forget(variable)}`;
}

function interruptCode(flag: Code, { routine }: Site): Code {
  routine.interruptions++;
  return `${flag} = true;`;
}
