import { AwningError } from "../support/errors.js";
import { isMessage, type Message, toMessage } from "../support/message.js";

export interface FormError {
  /** The input's full name, such as `bugs[2].owner`, or null for an error of the whole form. */
  readonly field: string | null;
  readonly message: Message;
  /** The text at fault, where it is not simply the field's first typed text. */
  readonly value?: string | undefined;
}

/** The errors of one form, in the order in which they were found. */
export class Errors {
  #all: FormError[] = [];
  #onAdd: ((error: FormError) => void) | undefined;

  /** @internal Tells `listener` of each error that is added to a field from now on. */
  static observe(errors: Errors, listener: ((error: FormError) => void) | undefined): void {
    errors.#onAdd = listener;
  }

  get all(): readonly FormError[] {
    return this.#all;
  }

  get size(): number {
    return this.#all.length;
  }

  add(field: string, message: Message | string, value?: string): void {
    if (typeof field !== "string" || message === undefined) {
      const what = "errors.add takes the name of a field first, and then the message.";
      throw mistake(what, 'Write errors.add("name", message), or errors.addGlobal(message) for the whole form.');
    }
    const error = { field, message: checked(message, "add"), value };
    this.#all.push(error);
    this.#onAdd?.(error);
  }

  addGlobal(message: Message | string): void {
    this.#all.push({ field: null, message: checked(message, "addGlobal") });
  }

  has(field: string): boolean {
    return this.#all.some((error) => error.field === field);
  }

  /** Forgets the errors of one field, or all of them. */
  clear(field?: string): void {
    this.#all = field === undefined ? [] : this.#all.filter((error) => error.field !== field);
  }
}

const mistake = (what: string, fix: string): AwningError => new AwningError("AWN_BAD_ACTION", what, { fix });

function checked(message: Message | string, method: string): Message {
  if (typeof message === "string" || isMessage(message)) return toMessage(message);
  const fix = "Give a text, or what simpleError(), localizableError() or scopedError() returns.";
  throw mistake(`errors.${method} was given ${describe(message)} in place of a message.`, fix);
}

function describe(value: unknown): string {
  if (value instanceof Error) return "an Error";
  if (value instanceof Promise) return "a promise";
  if (value === null || value === undefined) return String(value);
  return Array.isArray(value) ? "a list" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}
