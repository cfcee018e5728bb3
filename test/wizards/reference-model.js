import { isDeepStrictEqual } from "node:util";

/**
 * What a run should hold, in the plainest terms. A step is `{ name, when, end, repeat, under, fields }`, or a loop with
 * `steps` for `fields`. A field is `{ name, type, required, when }`, or `{ name, tenthOf }` if it is computed. A `when`
 * is `{ field, is, value }`, where `field` may be a dotted name.
 */
export class Model {
  /** By address: the accepted items by id, and whether the person has moved on from there. */
  #states = new Map();
  isFinished = false;

  constructor(definition) {
    this.definition = definition;
  }

  /**
   * The answers so far, each reachable page with what it asks, and the page that the person must see next. A loop's new
   * item can be reached if the address `opening` lies in it.
   */
  walk(opening = "") {
    const pages = new Map();
    let next;
    const walkSteps = (steps, prefix, outer) => {
      const own = {};
      for (const step of steps) {
        const scope = { ...outer, ...own };
        if (!holds(step.when, scope)) continue;
        const address = prefix + step.name;
        const { items, isDone, nextId } = this.#state(address);
        const ids = [...items.keys()].sort((a, b) => a - b);
        const fields = step.fields?.filter(({ when }) => holds(when, scope));
        const values = ids.map((id) =>
          step.steps ? walkSteps(step.steps, `${address}/${id}/`, scope) : pick(items.get(id), fields, scope),
        );
        const newItem = `${address}/${nextId}/`;
        if (step.steps && (opening.startsWith(newItem) || (!ids.length && step.repeat.min)))
          walkSteps(step.steps, newItem, scope);
        pages.set(address, { step, fields, scope, values });
        if (!isDone || step.end || values.length < (step.repeat?.min ?? 1) || !values.every(Boolean)) {
          next ??= address;
          return undefined;
        }
        if (step.repeat) own[step.name] = values;
        else Object.assign(own, step.under ? { [step.under]: values[0] } : values[0]);
      }
      return own;
    };
    const answers = walkSteps(this.definition, "", {});
    return { pages, next: next ?? "review", shown: { answers, addresses: [...pages.keys()] } };
  }

  /** A post from a step's page, however old. `typed` holds the texts of its inputs. */
  press(postedTo, button, typed, { id, isForNew, newIn, removed }) {
    const address = newIn ? this.#placeOfNewItem(postedTo, newIn, typed) : postedTo;
    const page = this.walk(address).pages.get(address);
    if (!page || page.step.end) return;
    if (page.step.steps) return this.#pressOnLoop(address, page, button, removed);
    const { step, fields, scope } = page;
    const state = this.#state(address);
    const values = valuesOf(page, typed);
    const isBlank = Object.values(values).every((value) => value === null || value.length === 0);
    if (step.repeat && isForNew && state.items.has(id)) {
      const twins = [...state.items.keys()].filter(
        (key) => key >= id && isDeepStrictEqual(state.items.get(key), values),
      );
      id = Math.min(...twins, state.nextId);
    }
    const isNew = step.repeat && !state.items.has(id);

    if (button === "back" || button === "remove") {
      const isAltered = state.items.has(id)
        ? !isDeepStrictEqual(pick(values, fields, scope), pick(state.items.get(id), fields, scope))
        : !isBlank;
      if (isAltered) state.isDone = false;
      if (isAltered && !isBlank) this.#begin(address);
      if (button === "remove") state.items.delete(removed);
      return;
    }
    if (!(isNew && isBlank && state.items.size >= step.repeat.min)) {
      const isValid = fields.every(
        ({ name, required }) => !Number.isNaN(values[name]) && !(required && values[name] === null),
      );
      if (!isValid || (isNew && state.items.size >= step.repeat.max) || !this.#hasRoom(address)) {
        if (!isBlank) this.#begin(address);
        return;
      }
      state.items.set(id, values);
      state.nextId = Math.max(state.nextId, id + 1);
    }
    if (button === "next") state.isDone = state.items.size >= (step.repeat?.min ?? 1);
    if (state.isDone || state.items.size) this.#begin(address);
  }

  /** `shown` is what the review page showed. Gives the answers when they should be submitted. */
  finish(shown) {
    const now = this.walk();
    if (this.isFinished || now.next !== "review" || !isDeepStrictEqual(now.shown, shown)) return undefined;
    this.isFinished = true;
    return shown.answers;
  }

  #state(address) {
    if (!this.#states.has(address)) this.#states.set(address, { items: new Map(), isDone: false, nextId: 0 });
    return this.#states.get(address);
  }

  #pressOnLoop(address, { step, values }, button, removed) {
    const state = this.#state(address);
    if (button === "remove") {
      state.items.delete(removed);
      for (const inner of this.#states.keys())
        if (inner.startsWith(`${address}/${removed}/`)) this.#states.delete(inner);
    }
    if (button === "next" && values.length >= step.repeat.min && values.every(Boolean)) {
      state.isDone = true;
      this.#begin(address);
    }
  }

  /** A new item's first page replaces no item that another tab has begun meanwhile. */
  #placeOfNewItem(address, loop, typed) {
    const [, posted, rest] = /^\/(\d+)(\/.+)$/.exec(address.slice(loop.length));
    const id = Number(posted);
    const { items, nextId } = this.#state(loop);
    const isAnswered = [...this.#states].some(
      ([inner, state]) =>
        inner.startsWith(`${loop}/${id}/`) && (state.isDone || [...state.items.values()].some(Boolean)),
    );
    if (!isAnswered && (items.has(id) || id >= nextId)) return address;
    const { pages } = this.walk(address);
    const twin = [...items.keys()].find((other) => {
      const page = other >= id && pages.get(`${loop}/${other}${rest}`);
      if (!page) return false;
      return page.step.steps || isDeepStrictEqual(pick(valuesOf(page, typed), page.fields, page.scope), page.values[0]);
    });
    return `${loop}/${twin ?? nextId}${rest}`;
  }

  /** The states of the loops in which `address` lies in a new item, each with its `max`. */
  #newItemsAround(address) {
    const words = address.split("/");
    const found = [];
    let { definition: steps } = this;
    for (let index = 1; index < words.length; index += 2) {
      const step = steps.find(({ name }) => name === words[index - 1]);
      const state = this.#state(words.slice(0, index).join("/"));
      if (Number(words[index]) === state.nextId) found.push({ state, max: step.repeat.max });
      ({ steps } = step);
    }
    return found;
  }

  #hasRoom(address) {
    return this.#newItemsAround(address).every(({ state, max }) => state.items.size < max);
  }

  /** An item is in its loop once something is kept in it. */
  #begin(address) {
    if (!this.#hasRoom(address)) return;
    for (const { state } of this.#newItemsAround(address)) {
      state.items.set(state.nextId++, undefined);
      state.isDone = false;
    }
  }
}

function holds(when, answers) {
  if (!when) return true;
  const answer = when.field.split(".").reduce((holder, key) => holder?.[key], answers);
  return (answer === String(when.value)) === when.is;
}

function valuesOf({ step, fields }, typed) {
  const inputs = fields.filter(({ tenthOf }) => !tenthOf);
  const textOf = (name) => typed[step.under ? `${step.under}.${name}` : name];
  return Object.fromEntries(inputs.map((field) => [field.name, valueOf(field, textOf(field.name))]));
}

function valueOf({ type }, text) {
  if (type === "list") return text ?? [];
  if (!text) return null;
  return type === "integer" ? Number(text) : text;
}

/** An item's answers to these fields, with the computed ones. Undefined when it was never asked one of them. */
function pick(item, fields, scope) {
  const values = {};
  for (const { name, tenthOf } of fields) {
    if (tenthOf) values[name] = String(sumOf({ ...scope, ...values }, tenthOf) / 10);
    else if (name in item) values[name] = item[name];
    else return undefined;
  }
  return values;
}

/** `list` is absent for a single answer. Whole numbers add up exactly. */
function sumOf(answers, { list, field }) {
  return (list ? (answers[list] ?? []) : [answers]).reduce((sum, item) => sum + (item[field] ?? 0), 0);
}
