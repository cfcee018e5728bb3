import { type Message, toMessage } from "../support/message.js";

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

  get all(): readonly FormError[] {
    return this.#all;
  }

  get size(): number {
    return this.#all.length;
  }

  add(field: string, message: Message | string, value?: string): void {
    this.#all.push({ field, message: toMessage(message), value });
  }

  addGlobal(message: Message | string): void {
    this.#all.push({ field: null, message: toMessage(message) });
  }

  has(field: string): boolean {
    return this.#all.some((error) => error.field === field);
  }

  /** Forgets the errors of one field, or all of them. */
  clear(field?: string): void {
    this.#all = field === undefined ? [] : this.#all.filter((error) => error.field !== field);
  }
}
