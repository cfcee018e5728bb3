import { type Hash, type PropertyAccessToken, type Token, toValue, toValueSync, TypeGuards } from "liquidjs";
import type { FilterToken } from "../liquid/internals.js";
import { filtersOf, type Pipeline } from "../liquid/syntax.js";
import { isOrdinaryKey } from "../liquid/property.js";
import { BINARY, EQUALS_LITERAL, inScope, isTruthy, range } from "./runtime.js";
import type { Code, CodeSite } from "./program.js";

const LOOP_POSITIONS = ["index", "index0", "rindex", "rindex0", "first", "last"];

export function pipelineCode(pipeline: Pipeline, site: CodeSite): Code {
  const start = expressionCode(pipeline.initial.postfix, site);
  return filtersOf(pipeline).reduce((input, filter) => filterCode(input, filter, site), start);
}

function expressionCode(postfix: readonly Token[], site: CodeSite): Code {
  const { program } = site;
  const operands: Code[] = [];
  const pop = (): Code => operands.pop() ?? "undefined";
  postfix.forEach((token, index) => {
    if (!TypeGuards.isOperatorToken(token)) return operands.push(valueCode(token, site));
    const right = pop();
    const operation = BINARY[token.operator];
    if (!operation) return operands.push(`!${program.call(isTruthy, right)}`);
    const last = postfix[index - 1];
    const isEquality = token.operator === "==" || token.operator === "!=";
    const shortcut = isEquality && TypeGuards.isLiteralToken(last) ? EQUALS_LITERAL[last.literal] : undefined;
    const negation = shortcut && token.operator === "!=" ? "!" : "";
    return operands.push(negation + program.call(shortcut ?? operation, pop(), right, "c"));
  });
  // Given values with no operator between them, liquidjs works out all and answers with the first.
  return operands.length === 1 ? pop() : `[${operands.join(", ")}][0]`;
}

function filterCode(input: Code, token: FilterToken, site: CodeSite): Code {
  const { program, routine } = site;
  const found = program.liquid.filters[token.name];
  if (!found) return input;
  const args = token.args.map((argument) => {
    if (!Array.isArray(argument)) return valueCode(argument, site);
    return `[${program.constant(argument[0])}, ${valueCode(argument[1], site)}]`;
  });
  const operands = [input, ...args].map((code) => ({ code, name: routine.temporary() }));
  const names = operands.map(({ name }) => name);
  const self = `{ context: c, token: ${program.constant(token)}, liquid: ${program.constant(program.liquid)} }`;
  const callOf = (handler: unknown): Code => `${program.constant(handler)}.call(${[self, ...names].join(", ")})`;

  const handler = typeof found === "function" ? found : found.handler;
  const mayBeMarkup = names.map((name) => `typeof ${name} === "object"`).join(" || ");
  const chosen =
    "stock" in handler ? `${mayBeMarkup} ? ${callOf(handler)} : ${callOf(handler.stock)}` : callOf(handler);
  const result = routine.temporary();
  // Some of liquidjs's filters are generators, which have yet to be run.
  const call = `(${operands.map(({ name, code }) => `${name} = ${code}`).join(", ")}, ${result} = ${chosen},
    typeof ${result} === "object" ? ${program.call(toValueSync, result)} : ${result})`;
  // `where_exp` and its kin evaluate a string as an expression, which may name any variable.
  return token.name.endsWith("_exp") ? seeingLocals(call, site) : call;
}

export function valueCode(token: Token | undefined, site: CodeSite): Code {
  const { program } = site;
  if (token && "content" in token) return program.constant(token.content);
  if (TypeGuards.isPropertyAccessToken(token)) return pathCode(token, site);
  if (TypeGuards.isRangeToken(token))
    return program.call(range, valueCode(token.lhs, site), valueCode(token.rhs, site));
  return TypeGuards.isFilteredValueToken(token) ? pipelineCode(token, site) : "undefined";
}

function textOf(token: Token | undefined): string | undefined {
  return token && "content" in token && typeof token.content === "string" ? token.content : undefined;
}

function pathCode({ variable, props }: PropertyAccessToken, site: CodeSite): Code {
  const read = (start: Code, keys: Token[]): Code => keys.reduce((code, key) => propertyCode(code, key, site), start);
  if (variable) return read(valueCode(variable, site), props);
  const name = textOf(props[0]);
  if (name === undefined) {
    const computed = site.program.call(toValue, valueCode(props[0], site));
    return read(seeingLocals(`c.lookup(${computed})`, site), props.slice(1));
  }
  const local = site.locals.get(name);
  const position = local?.isLoop && LOOP_POSITIONS.find((known) => known === textOf(props[1]));
  if (position) return read(`${local.code}.${position}()`, props.slice(2));
  return read(local?.code ?? site.routine.variable(name), props.slice(1));
}

/** Each read is written out in place, so that V8 learns the shape of the objects that come by just there. */
function propertyCode(source: Code, token: Token, site: CodeSite): Code {
  const key = valueCode(token, site);
  if (!isOrdinaryKey(textOf(token))) return `c.readProperty(${source}, ${key})`;
  const [object, value] = [site.routine.temporary(), site.routine.temporary()];
  const isPlain = `${object}.toLiquid === undefined && (${value} = ${object}[${key}]) !== undefined`;
  return `((${object} = ${source}) === undefined || ${object} === null ? ${object}
    : ${isPlain} && typeof ${value} !== "function" ? ${value} : c.readProperty(${object}, ${key}))`;
}

export function objectCode(entries: readonly (readonly [string, Code])[], { program }: CodeSite): Code {
  return `{ ${entries.map(([key, code]) => `[${program.constant(key)}]: ${code}`).join(", ")} }`;
}

export function hashCode({ hash }: Hash, site: CodeSite): Code {
  const entries = Object.entries(hash).map(([key, token]) => [key, token ? valueCode(token, site) : "true"] as const);
  return objectCode(entries, site);
}

/** Lets `code` find this site's loop variables by name. */
export function seeingLocals(code: Code, site: CodeSite): Code {
  if (site.locals.size === 0) return code;
  const entries = [...site.locals].map(([name, local]) => [name, local.code] as const);
  return site.program.call(inScope, "c", objectCode(entries, site), `() => ${code}`);
}
