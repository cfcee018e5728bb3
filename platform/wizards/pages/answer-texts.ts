// A run's answers as its texts quote them: each is written as the review would write it.
import { StoredUpload } from "../../actions/controller.js";
import { conditionScope } from "../../forms/expressions.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import type { OfferedChoices } from "../../forms/offered-choices.js";
import { WordedValue } from "../../views/text-template.js";
import type { Step } from "../definition/wizard.js";
import { NestedAnswers } from "../engine/answers.js";
import { answersOf, type Path, type Visit } from "../engine/path.js";
import { answerNamesOf } from "../engine/steps.js";
import type { ShownRun } from "./page.js";
import { labelsOf, partOf, type RowSource } from "./rows.js";
import { Texts } from "./texts.js";

const NO_CHOICES: OfferedChoices = new Map();

/** `names` are the answers whose labels may come from an `options` function, which is asked only for those. */
export async function textsOfRun(run: ShownRun, names = run.wizard.quoted): Promise<RunTexts> {
  const choices = new Map<object, OfferedChoices>();
  for (const visit of run.path.visits) {
    const wanted = Object.keys(visit.step.definition.options ?? {}).filter((name) => names.has(name));
    for (const { values } of wanted.length ? visit.items : [])
      if (values) choices.set(values, await run.choicesOf(visit, values, wanted));
  }
  return new RunTexts(run, choices);
}

export class RunTexts {
  #path: Path | undefined;

  constructor(
    private readonly run: ShownRun,
    /** By an item's values. */
    private readonly choices: ReadonlyMap<object, OfferedChoices>,
  ) {}

  /** All the answers, as the scope of a text. */
  get answers(): Values {
    return answersOf(this.#wordedPath);
  }

  /** For a page that may quote every answer. */
  get whole(): Texts {
    const { wizard, request } = this.run;
    return new Texts(wizard, request, wizard.quotable, () => this.answers);
  }

  /** For a step's page. `own` holds the values that the step computes. */
  at(visit: Visit<Step>, own: Values = computedAt(visit)): Texts {
    const { wizard, request } = this.run;
    return new Texts(wizard, request, visit.step.guidance.quotable, () => ({
      ...answersOf(this.#wordedPath, visit.address),
      ...this.#worded(visit, own),
    }));
  }

  /** For the title of one of a step's items, which may quote that item's answers. */
  ofItem(visit: Visit<Step>, index: number): Texts {
    const { step, address } = visit;
    const own = step.steps?.flatMap(answerNamesOf) ?? step.questions.map(({ name }) => name);
    return new Texts(this.run.wizard, this.run.request, new Set([...step.guidance.quotable, ...own]), () => ({
      ...answersOf(this.#wordedPath, address),
      ...this.#wordedPath.visits.find((each) => each.address === address)?.items[index]?.values,
    }));
  }

  /** The run's path, with worded values in place of the plain ones. */
  get #wordedPath(): Path {
    if (this.#path) return this.#path;
    // The steps of a loop's items come before the loop itself.
    const answers = new NestedAnswers();
    const visits = this.run.path.visits.map((visit) => {
      const { step, address } = visit;
      const items = visit.items.map(({ entry, values }) => ({
        entry,
        values: step.steps ? answers.ofItem(address, entry.id) : this.#worded(visit, values ?? {}),
      }));
      if (visit.isDone)
        answers.add(
          address,
          step,
          items.map(({ values }) => values),
        );
      return { ...visit, items };
    });
    return (this.#path = { visits, next: undefined });
  }

  #worded({ step }: Visit<Step>, values: Values): Values {
    const { run } = this;
    const source = { run, form: labelsOf(run.request, step), choices: this.choices.get(values) ?? NO_CHOICES };
    const given = step.questions.filter(({ name }) => Object.hasOwn(values, name));
    return Object.fromEntries(given.map(({ name, field }) => [name, worded(source, name, field, values[name])]));
  }
}

/** What a step that is asked once has worked out. */
function computedAt({ step, items: [item] }: Visit): Values {
  const values = (step.repeat ? undefined : item?.values) ?? {};
  const computed = step.questions.filter(({ name, compute }) => compute && Object.hasOwn(values, name));
  return Object.fromEntries(computed.map(({ name }) => [name, values[name]]));
}

function worded(source: RowSource, name: string, field: PreparedField, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  const { fields, item } = field;
  if (item && Array.isArray(value)) return value.map((each) => worded(source, name, item, each));
  if (fields || item) {
    const members = Object.entries(value as Values).flatMap(([key, each]) => {
      const member = item ?? fields?.[key];
      return member ? [[key, worded(source, item ? name : `${name}.${key}`, member, each)]] : [];
    });
    return Object.fromEntries(members);
  }
  const { text } = partOf(source, name, field, value);
  // No filter may get at a password or a file's content.
  if (field.isSecret || value instanceof StoredUpload) return new WordedValue(text, text);
  return new WordedValue(conditionScope({ value: field }, { value }).value, text);
}
