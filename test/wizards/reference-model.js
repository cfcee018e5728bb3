import { isDeepStrictEqual } from "node:util";

/**
 * What a run should hold, in the plainest terms. A step is `{ name, when, end, repeat, fields }`, a field is
 * `{ name, type, required, when }`, and a `when` is `{ field, is, value }`.
 */
export class Model {
  /** By step: its accepted items by id, and whether the person has moved on from it. */
  #steps = new Map();
  isFinished = false;

  constructor(definition) {
    this.definition = definition;
    for (const { name } of definition) this.#steps.set(name, { items: new Map(), isDone: false, nextId: 0 });
  }

  /** The answers so far, the fields that each reachable step asks, and the page that the person must see next. */
  walk() {
    const answers = {};
    const asked = new Map();
    const holds = (when) => !when || (answers[when.field] === when.value) === when.is;
    for (const step of this.definition) {
      if (!holds(step.when)) continue;
      const fields = step.fields.filter(({ when }) => holds(when));
      asked.set(step.name, fields);
      const { items, isDone } = this.#steps.get(step.name);
      const values = [...items].sort(([a], [b]) => a - b).map(([, item]) => pick(item, fields));
      const isAnswered = isDone && !step.end && values.length >= (step.repeat?.min ?? 1) && values.every(Boolean);
      if (!isAnswered) return { answers, asked, next: step.name };
      Object.assign(answers, step.repeat ? { [step.name]: values } : values[0]);
    }
    return { answers, asked, next: "review" };
  }

  /** A post from a step's page, however old. `typed` holds the texts of its inputs. */
  press(stepName, button, typed, { id, isForNew, removed }) {
    const fields = this.walk().asked.get(stepName);
    const step = this.definition.find(({ name }) => name === stepName);
    if (!fields || step.end) return;
    const state = this.#steps.get(stepName);
    const values = Object.fromEntries(fields.map((field) => [field.name, valueOf(field, typed[field.name])]));
    const isBlank = Object.values(values).every((value) => value === null || value.length === 0);
    if (isForNew && state.items.has(id)) {
      const twins = [...state.items.keys()].filter(
        (key) => key >= id && isDeepStrictEqual(state.items.get(key), values),
      );
      id = Math.min(...twins, state.nextId);
    }
    const isNew = step.repeat && !state.items.has(id);

    if (button === "back" || button === "remove") {
      const isAltered = state.items.has(id) ? !isDeepStrictEqual(values, pick(state.items.get(id), fields)) : !isBlank;
      if (isAltered) state.isDone = false;
      if (button === "remove") state.items.delete(removed);
      return;
    }
    if (!(isNew && isBlank && state.items.size >= step.repeat.min)) {
      const isValid = fields.every(
        ({ name, required }) => !Number.isNaN(values[name]) && !(required && values[name] === null),
      );
      if (!isValid || (isNew && state.items.size >= step.repeat.max)) return;
      state.items.set(id, values);
      state.nextId = Math.max(state.nextId, id + 1);
    }
    if (button === "next") state.isDone = state.items.size >= (step.repeat?.min ?? 1);
  }

  /** `shown` is what the review page showed. Gives the answers when they should be submitted. */
  finish(shown) {
    const { answers, next } = this.walk();
    if (this.isFinished || next !== "review" || !isDeepStrictEqual(answers, shown)) return undefined;
    this.isFinished = true;
    return answers;
  }
}

function valueOf({ type }, text) {
  if (type === "list") return text ?? [];
  if (!text) return null;
  return type === "integer" ? Number(text) : text;
}

/** Undefined when the item was never asked one of the fields. */
function pick(item, fields) {
  return fields.every(({ name }) => name in item)
    ? Object.fromEntries(fields.map(({ name }) => [name, item[name]]))
    : undefined;
}
