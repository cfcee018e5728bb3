// Reads the three ways in which the formats write a condition into one tree.
import { isLoose, type Loose, looseOf, numberOf, type Original } from "./definition.js";

export type Operator = "==" | "<" | ">" | "<=" | ">=";

/** A test of one answer, which fails while there is no answer. On a list of choices, `==` means "contains". */
export interface AnswerTest {
  /** The field's name, perhaps after its section's. */
  readonly field: string;
  readonly operator: Operator;
  readonly value: string;
  readonly ofLength?: boolean;
  /** In place of the value: the date this far from today. */
  readonly fromToday?: { readonly amount: number; readonly unit: string };
}

export type Rule = AnswerTest | { readonly not: Rule } | { readonly all: Rule[] } | { readonly any: Rule[] };

const OPERATORS = new Map<unknown, Operator>([
  ["is", "=="],
  ["contains", "=="],
  ["has length", "=="],
  ["is at least", ">="],
  ["is at most", "<="],
  ["is less than", "<"],
  ["is shorter than", "<"],
  ["is before", "<"],
  ["is more than", ">"],
  ["is longer than", ">"],
  ["is after", ">"],
]);
const OPPOSITES = new Map<unknown, string>([
  ["is not", "is"],
  ["does not contain", "contains"],
]);
const MIRRORED = { "==": "==", "<": ">", ">": "<", "<=": ">=", ">=": "<=" } as const;

/** The ids of the items in DEFRA's built-in list for a YesNoField. */
const YES_NO_ITEMS = new Map([
  ["02900d42-83d1-4c72-a719-c4e8228952fa", "true"],
  ["f39000eb-c51b-4019-8f82-bbda0423f04d", "false"],
]);

class UnreadableCondition extends Error {}

/** A condition that cannot be read is noted, and never holds. */
export function readCondition(original: Original, name: string, at: object): Rule {
  try {
    return new ConditionReader(original).named(name);
  } catch (error) {
    if (!(error instanceof UnreadableCondition)) throw error;
    original.note(at, `The condition "${name}" is taken as never true: ${error.message}.`);
    return { any: [] };
  }
}

class ConditionReader {
  readonly #open = new Set<Loose>();

  constructor(private readonly original: Original) {}

  #find(name: unknown): Loose | undefined {
    return this.original.form.conditions?.findLast((each) => each.id === name || each.name === name);
  }

  named(name: unknown): Rule {
    const condition = this.#find(name);
    if (!condition) throw new UnreadableCondition(`"${name}" is not defined`);
    if (this.#open.has(condition)) throw new UnreadableCondition(`"${name}" refers to itself`);
    this.#open.add(condition);
    const { value, items, coordinator } = condition;
    let rule: Rule;
    if (Array.isArray(items))
      rule = joined(
        coordinator,
        items.map((item) => this.#byIds(looseOf(item))),
      );
    else rule = typeof value === "string" ? this.#expression(value) : this.#group(looseOf(value));
    this.#open.delete(condition);
    return rule;
  }

  /** Each part says how it joins the one before, and "and" binds more tightly than "or". */
  #group({ conditions }: Loose): Rule {
    if (!Array.isArray(conditions) || !conditions.length) throw new UnreadableCondition("it is empty");
    const runs: Rule[][] = [];
    for (const part of conditions.map(looseOf)) {
      if (!runs.length || coordinatorOf(part) === "or") runs.push([]);
      runs.at(-1)?.push(this.#part(part));
    }
    return { any: runs.map((all) => ({ all })) };
  }

  #part(part: Loose): Rule {
    if (part.conditions) return this.#group(part);
    if (part.conditionName) return this.named(part.conditionName);
    return testOf(String(looseOf(part.field).name), part.operator, part.value);
  }

  #byIds({ conditionId, componentId, operator, value }: Loose): Rule {
    if (conditionId) return this.named(conditionId);
    const { pages, lists = [] } = this.original.form;
    const field = pages.flatMap(({ components = [] }) => components).find(({ id }) => id === componentId)?.name;
    if (!field) throw new UnreadableCondition(`no question has the id ${componentId}`);
    const { listId, itemId, itemIds = itemId, itemsCoordinator = "or" } = looseOf(value);
    if (itemIds === undefined) return testOf(field, operator, value);

    const items = lists.find(({ id }) => id === listId)?.items;
    const tests = [itemIds].flat().map((id) => {
      const chosen = items?.find((item) => item.id === id)?.value ?? YES_NO_ITEMS.get(String(id));
      if (chosen === undefined) throw new UnreadableCondition(`no option has the id ${id}`);
      return testOf(field, operator, chosen);
    });
    const ofOneAnswer = operator === "is not" ? "and" : "or";
    return joined(/contain/.test(String(operator)) ? itemsCoordinator : ofOneAnswer, tests);
  }

  /** XGov's first versions wrote text, such as `applicant.age >= 18 and not hasPassport`. */
  #expression(source: string): Rule {
    const words = source.match(/'[^']*'|"[^"]*"|[\w.-]+|[=!<>]=+|&&|\|\||\S/g) ?? [];
    const refuse = (): never => {
      throw new UnreadableCondition(`${source} is not understood`);
    };
    const take = (...wanted: string[]): boolean => wanted.includes(words[0] as string) && Boolean(words.shift());
    const word = (): string => (/^['"\w-]/.test(words[0] ?? "") ? (words.shift() as string) : refuse());
    const unquoted = (text: string): string => text.replace(/^(['"])(.*)\1$/s, "$2");
    const series = (read: () => Rule, ...joiners: string[]): Rule[] => {
      const rules = [read()];
      while (take(...joiners)) rules.push(read());
      return rules;
    };
    const either = (): Rule => ({ any: series(() => ({ all: series(single, "and", "&&") }), "or", "||") });
    const single = (): Rule => {
      if (take("not", "!")) return { not: single() };
      if (take("(")) {
        const inner = either();
        return take(")") ? inner : refuse();
      }
      const field = word();
      if (take("in")) return { field: word(), operator: "==", value: unquoted(field) };
      if (take("!=", "!==")) return { not: { field, operator: "==", value: unquoted(word()) } };
      const operator = words[0]?.slice(0, 2) as Operator;
      if (Object.hasOwn(MIRRORED, operator) && words.shift()) return { field, operator, value: unquoted(word()) };
      return this.#find(field) ? this.named(field) : { field, operator: "==", value: "true" };
    };
    const rule = either();
    return words.length ? refuse() : rule;
  }
}

const joined = (coordinator: unknown, rules: Rule[]): Rule => (coordinator === "or" ? { any: rules } : { all: rules });

/** A group has no coordinator of its own: its first part has it. */
function coordinatorOf({ coordinator, conditions }: Loose): unknown {
  return coordinator ?? (Array.isArray(conditions) ? coordinatorOf(looseOf(conditions[0])) : undefined);
}

function testOf(field: string, written: unknown, value: unknown): Rule {
  if (OPPOSITES.has(written)) return { not: testOf(field, OPPOSITES.get(written), value) };
  const operator = OPERATORS.get(written);
  if (!operator) throw new UnreadableCondition(`the operator "${written}" is unknown`);
  const { direction, timePeriod, period = timePeriod, timeUnit, unit = timeUnit } = looseOf(value);
  if (direction === undefined) {
    const ofLength = /length|longer|shorter/.test(String(written));
    return { field, operator, ofLength, value: String(isLoose(value) ? value.value : value) };
  }
  const amount = numberOf(period);
  if (!Number.isInteger(amount) || !/^(day|week|month|year)s$/.test(String(unit))) {
    throw new UnreadableCondition(`it counts ${period} ${unit} from now`);
  }
  // "At least 18 years in the past" is on or before that day.
  const isPast = String(direction).includes("past");
  const fromToday = { amount: (isPast ? -1 : 1) * (amount as number), unit: String(unit) };
  return { field, operator: isPast ? MIRRORED[operator] : operator, value: "", fromToday };
}
