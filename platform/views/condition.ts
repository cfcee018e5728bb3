import { isTruthy, Liquid, type Token, Tokenizer, toValue, toValueSync, TypeGuards } from "liquidjs";
import type { Expression, PropertyAccessToken } from "liquidjs";
import { shiftDay } from "../support/days.js";
import { AwningError, reasonOf } from "../support/errors.js";
import { arithmeticFilters, NEEDS_OPERAND } from "./liquid/arithmetic.js";
import { FIELD_OPERATORS } from "./liquid/comparison.js";
import { dateFilters } from "./liquid/date-filters.js";
import { dayFilters, withToday } from "./liquid/day-filters.js";
import { OpenContext, setNumber } from "./liquid/internals.js";
import { readProperty } from "./liquid/property.js";
import { checkQuote, tokensWithin } from "./liquid/syntax.js";

export interface Condition {
  test(scope: object): boolean;
  /** The paths that it reads, each up to its first computed key. */
  readonly variables: string[][];
  /** Each `==`, `!=` and `contains` between a variable and a string, number or boolean. */
  readonly comparisons: { path: string[]; literal: unknown }[];
}

/** An expression with filters, such as `sites | sum: "cost" | times: 0.4`. */
export interface Formula extends Omit<Condition, "test"> {
  /** A number is given as a numeral, with every digit. */
  evaluate(scope: object): unknown;
  /** Each variable that is passed through filters, with each filter's first argument where that is a quoted text. */
  readonly pipelines: { path: string[]; filters: { name: string; key: string | undefined }[] }[];
}

type Use = "condition" | "calculation";

const engines = new Map<string, Liquid>();

function engineFor(use: Use, timeZone: string): Liquid {
  let liquid = engines.get(`${use} ${timeZone}`);
  if (!liquid) {
    liquid = new Liquid({ operators: FIELD_OPERATORS, groupedExpressions: true, strictFilters: true });
    Object.assign(liquid.filters, dateFilters(timeZone), dayFilters(timeZone));
    Object.assign(liquid.filters, arithmeticFilters(use === "condition" ? "number" : "text"));
    engines.set(`${use} ${timeZone}`, liquid);
  }
  return liquid;
}

class ConditionContext extends OpenContext {
  lookup(name: string): unknown {
    return readProperty(this.environments, name, this);
  }

  override readProperty(object: unknown, key: unknown): unknown {
    return readProperty(object, key, this);
  }
}

/** Prepares a Liquid condition, such as `guests > 500 and kind == "company"`. */
export function compileCondition(source: string, timeZone = "UTC"): Condition {
  const liquid = engineFor("condition", timeZone);
  const expression = parse("condition", source, liquid);
  const tokens = expression.postfix.flatMap(tokensWithin);
  return {
    test(given) {
      const scope = withToday(given, source, timeZone);
      const context = new ConditionContext(scope, liquid.options, { sync: true }, { liquid });
      return isTruthy(toValueSync(expression.evaluate(context, false)), context);
    },
    variables: tokens.filter(isVariable).map(pathOf),
    comparisons: [expression, ...groupsIn(tokens)].flatMap(comparisonsIn),
  };
}

export function compileFormula(source: string, timeZone = "UTC"): Formula {
  const liquid = engineFor("calculation", timeZone);
  const expression = parse("calculation", source, liquid);
  const tokens = expression.postfix.flatMap(tokensWithin);
  return {
    evaluate(given) {
      const scope = withToday(given, source, timeZone);
      const context = new ConditionContext(scope, liquid.options, { sync: true }, { liquid });
      return toValue(toValueSync(expression.evaluate(context, false)));
    },
    variables: tokens.filter(isVariable).map(pathOf),
    comparisons: groupsIn(tokens).flatMap(comparisonsIn),
    pipelines: tokens.filter(TypeGuards.isFilteredValueToken).flatMap(({ initial: { postfix }, filters }) => {
      const [variable] = postfix;
      if (postfix.length > 1 || !isVariable(variable)) return [];
      const keyIn = (argument: unknown) => (TypeGuards.isQuotedToken(argument) ? argument.content : undefined);
      return { path: pathOf(variable), filters: filters.map(({ name, args }) => ({ name, key: keyIn(args[0]) })) };
    }),
  };
}

function parse(use: Use, source: string, liquid: Liquid): Expression {
  try {
    // Only in parentheses may an expression have filters.
    const tokenizer = new Tokenizer(
      use === "condition" ? source : `(${source})`,
      FIELD_OPERATORS,
      undefined,
      undefined,
      true,
    );
    const expression = tokenizer.readExpression();
    tokenizer.skipBlank();
    if (!tokenizer.end()) throw new Error(`${tokenizer.snapshot()} is not understood`);
    const tokens = expression.postfix.flatMap(tokensWithin);
    [expression, ...groupsIn(tokens)].forEach(checkOrder);
    tokens.forEach((token) => checkToken(token, liquid));
    if (use === "calculation") tokens.forEach(checkOperands);
    tokens.forEach(keepEveryDigit);
    return expression;
  } catch (error) {
    const reason = reasonOf(error).replace(/, line:\d+, col:\d+/, "");
    const hasSigns = use === "calculation" && /[+*/]|\s-\s/.test(source);
    const fix = hasSigns ? "Liquid calculates with filters, as in price | times: quantity | plus: 5." : undefined;
    throw new AwningError("AWN_BAD_EXPRESSION", `The ${use} ${JSON.stringify(source)} is malformed: ${reason}`, {
      fix,
    });
  }
}

function groupsIn(tokens: Token[]): Expression[] {
  return tokens.filter(TypeGuards.isFilteredValueToken).map((group) => group.initial);
}

// liquidjs takes values and operators in any order, and quietly drops those that it has no use for.
function checkOrder({ postfix }: Expression): void {
  let wantsValue = true;
  let compared = false;
  for (const token of postfix.toSorted((a, b) => a.begin - b.begin)) {
    const operator = TypeGuards.isOperatorToken(token) ? token.operator : undefined;
    const startsValue = operator === undefined || operator === "not";
    if (startsValue !== wantsValue) {
      throw new Error(`${wantsValue ? "a value" : "an operator"} is missing before ${token.getText()}`);
    }
    wantsValue = operator !== undefined;
    if (startsValue) continue;
    const compares = operator !== "and" && operator !== "or";
    if (compares && compared) throw new Error('two comparisons need "and" or "or" between them');
    compared = compares;
  }
  if (wantsValue) throw new Error("a value is missing at the end");
}

function checkToken(token: Token, liquid: Liquid): void {
  const text = token.getText();
  checkQuote(token);
  if (TypeGuards.isPropertyAccessToken(token) && text.endsWith(".")) throw new Error(`a name is missing after ${text}`);
  const filters = TypeGuards.isFilteredValueToken(token) ? token.filters : [];
  const unknown = filters.find(({ name }) => !liquid.filters[name]);
  if (unknown) throw new Error(`there is no filter "${unknown.name}"`);
  for (const { name, args } of filters) if (name === "shift") checkSpan(args[0] as Token | undefined);
}

/** A span that cannot be read would make every comparison false. */
function checkSpan(span: Token | undefined): void {
  if (span && (!("content" in span) || shiftDay("2000-01-01", String(span.content)))) return;
  throw new Error('shift needs days, weeks, months or years, as in shift: "-3 months"');
}

function checkOperands(token: Token): void {
  const filters = TypeGuards.isFilteredValueToken(token) ? token.filters : [];
  const bare = filters.find(({ name, args }) => NEEDS_OPERAND.includes(name) && !args.length);
  if (bare) throw new Error(`"${bare.name}" needs a value, as in ${bare.name}: 2`);
}

function keepEveryDigit(token: Token): void {
  if (!TypeGuards.isNumberToken(token)) return;
  const text = token.getText();
  if (/^-?\d{16,}$/.test(text)) setNumber(token, BigInt(text));
  else if (/^-?[\d.]{17,}$/.test(text) && text.replace(/\.?0+$/, "") !== String(token.content)) setNumber(token, text);
}

function isVariable(token: Token | undefined): token is PropertyAccessToken {
  return TypeGuards.isPropertyAccessToken(token) && !token.variable && pathOf(token).length > 0;
}

function pathOf({ props }: PropertyAccessToken): string[] {
  const computed = props.findIndex((key) => !("content" in key));
  return props.slice(0, computed < 0 ? undefined : computed).map((key) => String("content" in key && key.content));
}

function comparisonsIn({ postfix }: Expression): Condition["comparisons"] {
  return postfix.flatMap((token, index) => {
    if (!TypeGuards.isOperatorToken(token) || !["==", "!=", "contains"].includes(token.operator)) return [];
    const operands = postfix.slice(index - 2, index);
    const variable = operands.find(isVariable);
    const other = operands.find((operand) => "content" in operand);
    // `nil`, `empty` and `blank` are objects here: they ask whether there is an answer, not which.
    if (!variable || !other || typeof other.content === "object") return [];
    return [{ path: pathOf(variable), literal: toValue(other.content) }];
  });
}
