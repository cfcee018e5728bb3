const LONGEST_KEY = 500;

/** Remembers what was worked out for a text. It stays small even when the texts come from visitors. */
export class Memo<Value extends object | string | null> {
  readonly #values = new Map<string, Value>();

  constructor(private readonly mostEntries = 2000) {}

  get(key: string, make: (key: string) => Value): Value {
    const known = this.#values.get(key);
    if (known !== undefined) return known;
    if (key.length > LONGEST_KEY) return make(key);

    if (this.#values.size >= this.mostEntries) this.#values.clear();
    // A key cut from a request's body would keep the whole body alive. A copy does not.
    const copy = structuredClone(key);
    const value = make(copy);
    this.#values.set(copy, value);
    return value;
  }
}
