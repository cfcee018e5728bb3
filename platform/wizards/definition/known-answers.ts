import type { Field, Fields } from "../../forms/field.js";
import type { Step } from "../wizard.js";
import { mistake, type Source } from "./source.js";

/** What the steps so far put among the answers, and so what a `when` may read. */
export class KnownAnswers {
  readonly fields = new Map<string, Field>();
  /** By dotted name: the steps that ask for it, each with the conditions under which it does. */
  readonly #askers = new Map<string, { step: string; conditions: unknown[] }[]>();

  constructor(private readonly source: Source) {}

  add(step: Step): void {
    const whenOf = (when: Step["when"]): unknown[] => (when ? [when.source ?? when] : []);
    if (step.repeat) {
      const item: Field = { type: "object", options: {}, fields: step.form.fields };
      return this.#add(step, step.name, { type: "list", options: {}, item }, whenOf(step.when));
    }
    for (const { name, field, when } of step.questions)
      this.#add(step, name, field, [...whenOf(step.when), ...whenOf(when)]);
  }

  #add(step: Step, name: string, field: Field, conditions: unknown[]): void {
    const earlier = this.fields.get(name);
    // The members of one object may be spread over several steps.
    const claimed = leavesOf(name, field);
    for (const leaf of claimed) this.#claim(step, leaf, conditions);
    this.fields.set(name, earlier ? merged(earlier, field) : field);
  }

  /** Two branches may each ask for one name. Where both would surely be asked, one answer would replace the other. */
  #claim(step: Step, name: string, conditions: unknown[]): void {
    const overlaps = (other: string): boolean => `${other}.`.startsWith(`${name}.`) || name.startsWith(`${other}.`);
    const implies = (some: unknown[], others: unknown[]): boolean => others.every((each) => some.includes(each));
    const rival = [...this.#askers]
      .flatMap(([other, askers]) => (overlaps(other) ? askers : []))
      .find((asker) => implies(asker.conditions, conditions) || implies(conditions, asker.conditions));
    if (rival) {
      const what = `The steps "${rival.step}" and "${step.name}" both give an answer named "${name}".`;
      const fix = "Answers are flat by name, so rename one, or give each a when that excludes the other.";
      throw mistake(this.source, ["steps", step.name, "fields", name.split(".")[0] as string], what, fix);
    }
    this.#askers.set(name, [...(this.#askers.get(name) ?? []), { step: step.name, conditions }]);
  }
}

function leavesOf(name: string, { fields }: Field): string[] {
  return fields ? Object.entries(fields).flatMap(([key, member]) => leavesOf(`${name}.${key}`, member)) : [name];
}

/** One declaration that has the members and values of both. */
export function merged(earlier: Field, later: Field): Field {
  if (earlier.values && later.values) return { ...later, values: [...new Set([...earlier.values, ...later.values])] };
  if (!earlier.fields || !later.fields) return later;
  const fields: Record<string, Field> = { ...earlier.fields };
  for (const [key, member] of Object.entries(later.fields))
    fields[key] = fields[key] ? merged(fields[key], member) : member;
  return { ...later, fields: fields as Fields };
}
