import { type FilteredValueToken, type Template, type Token, toValueSync, TypeGuards, Value } from "liquidjs";
import { type FilterToken, filterTokensOf } from "./internals.js";

/** An expression with filters. liquidjs has two classes of this shape. */
export type Pipeline = Value | FilteredValueToken;

/** The nodes directly inside a tag, from all of its branches. */
export function childrenOf(node: Template): Template[] {
  return node.children ? toValueSync(node.children(false, true)) : [];
}

/** The filters as written. An output has one more, the escaping that liquidjs adds, which is left out. */
export function filtersOf(pipeline: Pipeline): FilterToken[] {
  const tokens = pipeline instanceof Value ? filterTokensOf(pipeline) : pipeline.filters;
  return tokens.filter((token) => token.size() > 0);
}

function operandsOf({ initial, filters }: Pipeline): Token[] {
  const passed = filters.flatMap(({ args }) =>
    args.map((argument) => (Array.isArray(argument) ? argument[1] : argument)),
  );
  return [...initial.postfix, ...passed.filter((token) => token !== undefined)];
}

function partsOf(token: Token): Token[] {
  if (TypeGuards.isFilteredValueToken(token)) return operandsOf(token);
  if (TypeGuards.isRangeToken(token)) return [token.lhs, token.rhs];
  if (TypeGuards.isPropertyAccessToken(token)) return token.variable ? [token.variable, ...token.props] : token.props;
  return [];
}

/** A token and every token inside it. */
export function tokensWithin(token: Token): Token[] {
  return [token, ...partsOf(token).flatMap(tokensWithin)];
}

/** Every pipeline in a node's own arguments, those in parentheses included. */
export function pipelinesOf(node: Template): Pipeline[] {
  return [...(node.arguments?.() ?? [])].flatMap((argument): Pipeline[] => {
    const tokens = argument instanceof Value ? operandsOf(argument) : [argument];
    const groups = tokens.flatMap(tokensWithin).filter(TypeGuards.isFilteredValueToken);
    return argument instanceof Value ? [argument, ...groups] : groups;
  });
}

/** The variable that a node such as `{{ title | upcase }}` writes. */
export function writtenVariable(node: Template): string | undefined {
  if (!TypeGuards.isOutputToken(node.token)) return undefined;
  const [first] = pipelinesOf(node)[0]?.initial.postfix ?? [];
  const path = TypeGuards.isPropertyAccessToken(first) ? first.literalPath : undefined;
  return path?.length === 1 ? String(path[0]) : undefined;
}

/** liquidjs lets a string that lacks its closing quote run to the end, and drops its last character. */
export function checkQuote(token: Token): void {
  const isOpen = TypeGuards.isQuotedToken(token) && !/^(["'])(?:\\.|[^\\])*\1$/s.test(token.getText());
  if (isOpen) throw new Error(`The quote in ${token.getText()} is not closed`);
}

/** Several times faster than liquidjs's `getPosition`, which matters when every tag is placed at start-up. */
export function lineOf({ input, begin }: Token): number {
  let line = 1;
  for (let at = input.indexOf("\n"); at >= 0 && at < begin; at = input.indexOf("\n", at + 1)) line++;
  return line;
}
