// The only file that knows what liquidjs keeps private: the fields of its tags, the inside of its Context, its
// registers, and the methods that Awning replaces. test/views/liquid-internals.test.js fails when any of them changes.
import { type AssignTag, Context, type CycleTag, Drop, type EchoTag, type Emitter, IncludeTag } from "liquidjs";
import type { FilteredValueToken, Hash, Liquid, NumberToken, RenderTag, Template, Token, Value } from "liquidjs";

export type LiquidVariables = Record<string, unknown>;
export type FilterToken = FilteredValueToken["filters"][number];

/** A Context whose subclass finds the variables. */
export abstract class OpenContext extends Context {
  /** The assigned variables first, then those of each enclosing loop, `include` and tag. */
  get stack(): LiquidVariables[] {
    return this["scopes"];
  }

  set stack(scopes: LiquidVariables[]) {
    this["scopes"] = scopes;
  }

  /** The value of a variable. */
  abstract lookup(name: string): unknown;

  abstract override readProperty(object: unknown, key: unknown): unknown;

  override _get([name, ...keys]: unknown[]): unknown {
    return keys.reduce((object, key) => this.readProperty(object, key), this.lookup(name as string));
  }
}

/** Whether this is the `block` of `{{ block.super }}`. */
export function isBlock(value: unknown): boolean {
  return value instanceof Drop && "superBlockRender" in value;
}

/** The `forloop` of each `for` that is running, outermost first. */
export function runningLoops(context: Context): unknown[] {
  return context.getRegister("forloops", []);
}

/** The register that holds where `offset: continue` goes on, for a loop named like `item-list`. */
export function continueRegister(loopName: string): string {
  return `continue-${loopName}`;
}

/** The next position of each `cycle`, by its key. */
export function cyclePositions(context: Context): Record<string, number> {
  return context.getRegister("cycle", {});
}

/** Starts the key of a `cycle` that names its group. */
export const CYCLE_GROUP = "cycle:group:";

/** Runs `render` with no part in the `block`s of the present file, as `include` does. */
export function withoutBlocks(context: Context, render: () => string): string {
  const saved = context.saveRegister("blocks", "blockMode");
  context.setRegister("blocks", {});
  context.setRegister("blockMode", undefined);
  const output = render();
  context.restoreRegister(saved);
  return output;
}

export interface EngineHooks {
  /** Renders a list of nodes, for every tag that has a body. */
  renderNodes(nodes: readonly Template[], context: Context, output?: Emitter): Generator<unknown, string>;
  /** What renders the file that `render` or `include` names. `from` is the file that names it. */
  partial(name: unknown, from: string | undefined): (context: never) => string;
  layout(name: unknown, from: string | undefined): (context: never) => string;
}

/** liquidjs's `fs` option can only supply source text, which it would parse and interpret itself. */
export function installHooks(liquid: Liquid, hooks: EngineHooks): void {
  const loaderOf = (find: EngineHooks["partial"]): Liquid["_parsePartialFile"] =>
    // eslint-disable-next-line require-yield -- liquidjs asks for a generator.
    function* (name, _sync, from) {
      return [{ render: find(name, from) } as unknown as Template];
    };
  liquid.renderer.renderTemplates = hooks.renderNodes as typeof liquid.renderer.renderTemplates;
  liquid._parsePartialFile = loaderOf(hooks.partial);
  liquid._parseLayoutFile = loaderOf(hooks.layout);
}

export function filterTokensOf(value: Value): FilterToken[] {
  return value.filters.map((filter) => filter["token"]);
}

/** Changes what a number in a template stands for. */
export function setNumber(token: NumberToken, content: bigint | string): void {
  Object.assign(token, { content });
}

export function echoedBy(node: EchoTag): Value | undefined {
  return node["value"];
}

export function assignmentOf(node: AssignTag): { name: string; value: Value } {
  return { name: node["key"], value: node["value"] };
}

/** `key` is the cycle's key in `cyclePositions` when it has no group. */
export function cycleOf(node: CycleTag): { group: Token | undefined; candidates: FilteredValueToken[]; key: string } {
  const candidates: FilteredValueToken[] = node["candidates"];
  const key = `cycle:args:${candidates.map((candidate) => candidate.getText()).join(",")}`;
  return { group: node["group"], candidates, key };
}

/** `with value as alias`, or `for value as alias`. */
export interface PartialVariable {
  readonly value: Token;
  readonly alias: string | undefined;
}

/** The arguments of `render` or `include`. */
export interface PartialCall {
  /** A quoted name, the nodes of one that holds `{{ }}`, or a variable. */
  readonly file: string | Template[] | Token | undefined;
  readonly hash: Hash;
  readonly with: PartialVariable | undefined;
  readonly for: PartialVariable | undefined;
}

export function partialCallOf(node: RenderTag | IncludeTag): PartialCall {
  if (node instanceof IncludeTag) {
    const value: Token | undefined = node["withVar"];
    return { file: node["file"], hash: node["hash"], with: value && { value, alias: undefined }, for: undefined };
  }
  return { file: node["file"], hash: node["hash"], with: node["with"], for: node["forBinding"] };
}
