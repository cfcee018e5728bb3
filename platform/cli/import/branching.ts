// Works out in which runs a condition holds, and writes a `when` for a set of runs.
import { type AnswerTest, readCondition, type Rule } from "./conditions.js";
import { numberOf, type Original } from "./definition.js";
import { ALL_RUNS, NO_RUNS, type RunSet, RunSets } from "./run-sets.js";
import { type Clause, shortestCondition } from "./shortest-condition.js";

/** A question, as far as conditions can tell. */
export interface AskedQuestion {
  readonly name: string;
  readonly originalName: string;
  readonly section: string | undefined;
  readonly kind: "boolean" | "choice" | "choices" | "number" | "date" | "text" | "other";
  readonly required: boolean;
  /** Each option's value, and what it was in the original. */
  readonly options: ReadonlyMap<string, string>;
  readonly runs: RunSet;
}

interface Fact extends Clause {
  readonly opposite: string;
  /** Whether a condition of the original says it. If so, it reads better than another that means the same. */
  isMentioned: boolean;
}

/** All that can be said of one question's answer. */
interface Answer {
  readonly question: AskedQuestion;
  readonly answered: RunSet;
  readonly facts: Map<string, Fact>;
  readonly splits: Map<string, RunSet[]>;
}

/** In a longer list, only the options that the original's conditions name are tried. */
const MOST_OPTIONS_TRIED = 12;
const YES_NO = new Map([
  ["yes", "true"],
  ["no", "false"],
]);

/** Questions are added in the order of the steps, so that a condition sees only those before it. */
export class Branching {
  readonly sets = new RunSets();
  readonly questions: AskedQuestion[] = [];
  readonly #answers = new Map<AskedQuestion, Answer>();
  readonly #tests = new Map<AskedQuestion, AnswerTest[]>();

  constructor(private readonly original: Original) {}

  /** The runs in which the original's condition of this name holds. */
  runsOf(name: string, at: object): RunSet {
    const { sets } = this;
    const runsOf = (rule: Rule): RunSet => {
      if ("not" in rule) return sets.not(runsOf(rule.not));
      if ("all" in rule) return rule.all.map(runsOf).reduce((a, b) => sets.and(a, b), ALL_RUNS);
      if ("any" in rule) return rule.any.map(runsOf).reduce((a, b) => sets.or(a, b), NO_RUNS);
      const note = (what: string): void => this.original.note(at, `The condition "${name}" ${what}`);
      const questions = this.named(rule.field);
      if (!questions.length) note(`reads "${rule.field}", which is not asked before it, and so has no answer.`);
      const results = questions.map((question) => this.#test(question, rule));
      if (results.length && results.every((each) => each === undefined)) {
        note(`compares "${rule.field}" with "${rule.value}", which it cannot be.`);
      }
      // Where a name is asked twice, the later answer replaces the earlier.
      return questions.reduce(
        (earlier, { runs }, index) => sets.choose(runs, results[index] ?? NO_RUNS, earlier),
        NO_RUNS,
      );
    };
    return runsOf(readCondition(this.original, name, at));
  }

  /** The questions so far that the original means by `name` or `section.name`. */
  named(reference: string): AskedQuestion[] {
    const ways = [
      ({ section, originalName }: AskedQuestion) =>
        reference === (section ? `${section}.${originalName}` : originalName),
      ({ originalName }: AskedQuestion) => reference === originalName,
      ({ originalName }: AskedQuestion) => reference.slice(reference.indexOf(".") + 1) === originalName,
    ];
    return ways.map((isMeant) => this.questions.filter(isMeant)).find(({ length }) => length) ?? [];
  }

  /** That an option is chosen. */
  chosen(question: AskedQuestion, value: string): Fact {
    const { name, kind, options } = question;
    const answer = this.#answerOf(question);
    const literal = kind === "boolean" ? value : JSON.stringify(value);
    if (kind === "choices") {
      const text = `${name} contains ${literal}`;
      return this.#fact(answer, text, `not (${text})`, this.#split(answer, literal, 2)[0] as RunSet);
    }
    const runs = this.#split(answer, "", options.size)[[...options.keys()].indexOf(value)] as RunSet;
    return this.#fact(answer, literal === "true" ? name : `${name} == ${literal}`, `${name} != ${literal}`, runs);
  }

  /** A condition that holds in `runs` and in no other of `among`. Undefined if none is needed. */
  when(runs: RunSet, among: RunSet): string | undefined {
    const { sets } = this;
    const unwanted = sets.without(among, runs);
    if (unwanted === NO_RUNS) return undefined;
    const deciding = sets.bitsOf(runs);
    const decides = (split: RunSet): boolean => [...sets.bitsOf(split)].some((bit) => deciding.has(bit));
    const answers = [...this.#answers.values()].filter(({ splits }) => [...splits.values()].flat().some(decides));
    const facts = [...new Set(answers.map(({ question }) => question.name))].flatMap((name) => this.#factsAbout(name));
    const opposites = facts.map((fact) => ({
      ...fact,
      text: fact.opposite,
      inParentheses: fact.opposite.replace(/^not (.*)/, "$1 == false"),
      runs: sets.not(fact.runs),
    }));
    const rank = ({ text, isMentioned }: Fact): number =>
      (text.endsWith(" nil") ? 4 : 0) + (/^not |^\S+ != /.test(text) ? 2 : 0) + (isMentioned ? 0 : 1);
    const clauses = [...facts, ...opposites].sort((a, b) => rank(a) - rank(b));
    return shortestCondition(sets, clauses, runs, unwanted).text;
  }

  /** Two branches may ask for one name, and then a fact about that name is about either question. */
  #factsAbout(name: string): Fact[] {
    const questions = this.questions.filter((each) => each.name === name);
    const tests = questions.flatMap((question) => this.#tests.get(question) ?? []);
    const merged = new Map<string, Fact>();
    for (const question of questions) {
      for (const test of questions.length > 1 ? tests : []) this.#test(question, test);
      if (question.options.size <= MOST_OPTIONS_TRIED)
        for (const value of question.options.keys()) this.chosen(question, value);
      for (const fact of this.#answerOf(question).facts.values()) {
        merged.set(fact.text, { ...fact, runs: this.sets.or(fact.runs, merged.get(fact.text)?.runs ?? NO_RUNS) });
      }
    }
    return [...merged.values()];
  }

  /** Undefined for a test that makes no sense for this question. */
  #test(question: AskedQuestion, test: AnswerTest): RunSet | undefined {
    const tests = this.#tests.get(question) ?? [];
    if (!tests.includes(test)) this.#tests.set(question, [...tests, test]);
    const facts = question.options.size
      ? optionsThatPass(question, test).map((value) => this.chosen(question, value))
      : this.#compared(question, test);
    for (const fact of facts) fact.isMentioned = true;
    return facts.length ? facts.reduce((runs, fact) => this.sets.or(runs, fact.runs), NO_RUNS) : undefined;
  }

  #compared(question: AskedQuestion, test: AnswerTest): Fact[] {
    const answer = this.#answerOf(question);
    const right = literalOf(question, test);
    if (right === undefined) return [];
    const left = test.ofLength ? `${question.name}.size` : question.name;
    const [less, equal, more] = this.#split(answer, `${left} ${right}`, 3) as [RunSet, RunSet, RunSet];
    const outcomes = { "<": less, "==": equal, ">": more, "<=": this.sets.not(more), ">=": this.sets.not(less) };
    const factOf = (operator: AnswerTest["operator"]): Fact => {
      const text = `${left} ${operator} ${right}`;
      return this.#fact(answer, text, operator === "==" ? `${left} != ${right}` : `not (${text})`, outcomes[operator]);
    };
    if (test.operator !== "==") factOf(({ "<": ">=", ">": "<=", "<=": ">", ">=": "<" } as const)[test.operator]);
    return [factOf(test.operator)];
  }

  #answerOf(question: AskedQuestion): Answer {
    let answer = this.#answers.get(question);
    if (!answer) {
      const { name, kind, required, runs } = question;
      // An empty list and an unticked box are answers too.
      const filled = this.sets.split(required || kind === "choices" || kind === "boolean" ? 1 : 2);
      answer = {
        question,
        answered: this.sets.and(runs, filled[0] as RunSet),
        facts: new Map(),
        splits: new Map([["nil", filled]]),
      };
      this.#answers.set(question, answer);
      this.#fact(answer, `${name} != nil`, `${name} == nil`, ALL_RUNS);
    }
    return answer;
  }

  #split({ splits }: Answer, key: string, count: number): RunSet[] {
    if (!splits.has(key)) splits.set(key, this.sets.split(count));
    return splits.get(key) as RunSet[];
  }

  #fact({ facts, answered }: Answer, text: string, opposite: string, runs: RunSet): Fact {
    if (!facts.has(text)) facts.set(text, { text, opposite, runs: this.sets.and(answered, runs), isMentioned: false });
    return facts.get(text) as Fact;
  }
}

function optionsThatPass({ options }: AskedQuestion, { operator, value, ofLength }: AnswerTest): string[] {
  const where = (passes: (original: string) => boolean): string[] =>
    [...options].filter(([, original]) => passes(original)).map(([option]) => option);
  if (operator === "==" && !ofLength) {
    const exact = where((original) => original === value);
    const word = value.toLowerCase();
    return exact.length
      ? exact
      : where((original) => /^(true|false)$/.test(original) && original === (YES_NO.get(word) ?? word));
  }
  return where((original) => {
    const difference = (ofLength ? original.length : (numberOf(original) ?? NaN)) - (numberOf(value) ?? NaN);
    return operator.includes(difference < 0 ? "<" : difference > 0 ? ">" : difference === 0 ? "=" : "none");
  });
}

function literalOf({ kind }: AskedQuestion, { value, ofLength, fromToday }: AnswerTest): string | undefined {
  if (fromToday) {
    if (kind !== "date") return undefined;
    return fromToday.amount ? `(today | shift: "${fromToday.amount} ${fromToday.unit}")` : "today";
  }
  if (kind === "number" || (ofLength && kind === "text")) return numberOf(value)?.toString();
  if (kind === "text") return value === "" ? undefined : JSON.stringify(value);
  const [, year, month = "", day = ""] = /^(\d{4})-(\d\d?)-(\d\d?)/.exec(value) ?? [];
  return kind === "date" && year ? `"${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}"` : undefined;
}
