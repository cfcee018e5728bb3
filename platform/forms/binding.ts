import type { Message } from "../support/message.js";
import { BoundRows } from "./bound-rows.js";
import type { PreparedField } from "./field.js";
import type { BindOptions, Bound, FormSetup, Values } from "./form.js";
import type { UploadedFile } from "./input.js";

/** The place of one value in the form that is being bound. */
export class Slot<F extends PreparedField = PreparedField> {
  /** What it holds when its input is refused. */
  start: unknown = null;
  /** What its input gave, even when a rule then refused it. */
  value: unknown;
  /** The text at fault in its errors. */
  text: string | undefined;
  /** What the normal forms of its text gave, for when its expression refuses `value`. */
  alternatives: unknown[] | undefined;
  refused = false;
  /** It is an optional object with nothing in it, so nothing in it is required. */
  isLeftBlank = false;

  constructor(
    readonly field: F,
    readonly name: string,
    readonly parent: Slot | undefined,
    readonly key: string | number,
    /** Its rank in the order of declaration, which its errors keep whenever they are found. */
    readonly rank: number,
  ) {}

  /** Whether it is an item of a list or map. */
  get isItem(): boolean {
    return this.parent?.field.kind === "list" || this.parent?.field.kind === "map";
  }

  /** Whether it is one of several values sent under its list's own name. */
  get isRepeated(): boolean {
    return this.name === this.parent?.name;
  }

  /** Whether it passes the test, or any object or list around it does. */
  isWithin(test: (slot: Slot) => boolean): boolean {
    return test(this) || (this.parent?.isWithin(test) ?? false);
  }

  accept(value: unknown): void {
    this.value = value;
    this.#write(value);
  }

  reset(): void {
    this.#write(this.start);
    if (this.isRepeated) this.parent?.reset();
  }

  #write(value: unknown): void {
    if (this.parent) (this.parent.value as Values)[this.key] = value;
  }
}

const isLeftBlank = (slot: Slot): boolean => slot.isLeftBlank;

/** What one call of `bind` has found so far. */
export class Binding {
  readonly typed = new Map<string, readonly string[]>();
  readonly exact = new Set<string>();
  /** Conversions that are still running. */
  readonly pending: Promise<void>[] = [];
  /** The slots whose expression is to be checked once every value is known. */
  readonly withExpression: Slot[] = [];
  readonly withFile: Slot[] = [];
  readonly withWhen: Slot[] = [];
  readonly withExclusive: Slot[] = [];
  readonly #unasked = new Set<Slot>();
  /** The names that have an error, in themselves or in any part. */
  readonly failed = new Set<string>();
  /** What puts back the loaded rows and entries that the post emptied. */
  readonly restorers = { list: [] as (() => void)[], map: [] as (() => void)[] };
  #rows: BoundRows | undefined;
  readonly #fellBack: string[] = [];
  #refusals: { slot: Slot; message: Message; part: string | undefined }[] = [];
  #slots = 0;

  constructor(
    readonly setup: FormSetup,
    readonly options: BindOptions,
  ) {}

  get rows(): BoundRows {
    return (this.#rows ??= new BoundRows());
  }

  slot<F extends PreparedField>(field: F, name: string, parent: Slot | undefined, key: string | number): Slot<F> {
    const slot = new Slot(field, name, parent, key, this.#slots++);
    if (field.when) this.withWhen.push(slot);
    if (field.kind === "list" && field.options.exclusive !== undefined && this.options.validate)
      this.withExclusive.push(slot);
    return slot;
  }

  requires(slot: Slot): boolean {
    return this.options.validate && slot.field.isRequired(this.options.event) && !slot.isWithin(isLeftBlank);
  }

  /** Marks a field as not asked. Its typed text stays, for when it is asked again. */
  drop(slot: Slot, value: unknown): void {
    this.#unasked.add(slot);
    slot.accept(value);
  }

  isUnasked(slot: Slot): boolean {
    return this.#unasked.size > 0 && slot.isWithin((each) => this.#unasked.has(each));
  }

  forgetUnaskedErrors(): void {
    if (this.#unasked.size === 0) return;
    this.#refusals = this.#refusals.filter(({ slot }) => !this.isUnasked(slot));
    this.failed.clear();
    for (const { slot } of this.#refusals) this.#markFailed(slot);
  }

  /** Whether the rules other than `required` hold for this field. */
  checks({ bareName }: PreparedField): boolean {
    const { validate, guards } = this.options;
    return validate || (guards?.(bareName.split(".", 1)[0] as string) ?? false);
  }

  checkExpressionLater(slot: Slot): void {
    if (slot.field.expression && !this.options.skipsExpressions && this.checks(slot.field))
      this.withExpression.push(slot);
  }

  /** Refuses a value that converted, or would have, but breaks a rule. */
  breakRule(slot: Slot, message: Message): void {
    if (this.options.validate) return this.refuse(slot, message);
    this.#fellBack.push(slot.name);
    this.#reset(slot);
  }

  /** Records an error, and puts the starting value back. */
  refuse(slot: Slot, message: Message, part?: string): void {
    this.#refusals.push({ slot, message, part });
    this.#reset(slot);
  }

  #reset(slot: Slot): void {
    slot.refused = true;
    slot.reset();
    this.#markFailed(slot);
  }

  #markFailed(slot: Slot): void {
    for (let each: Slot | undefined = slot; each; each = each.parent) this.failed.add(each.name);
  }

  finish(values: Values): Bound {
    this.#refusals.sort((a, b) => a.slot.rank - b.slot.rank);
    for (const { slot, message, part } of this.#refusals) {
      if (part === undefined) this.options.errors.add(slot.name, message, slot.text);
      else this.options.errors.add(`${slot.name}.${part}`, message);
    }
    const restore = (kind: "list" | "map"): void => this.restorers[kind].splice(0).forEach((each) => each());
    if (this.#refusals.length > 0) restore("map");
    this.#rows?.noteValues();
    return {
      values,
      typed: this.typed,
      exact: this.exact,
      files: this.#files(),
      unasked: [...this.#unasked].map(({ name }) => name),
      restoreBlankedRows: () => (["list", "map"] as const).forEach(restore),
      restoreBlankedEntries: () => restore("map"),
      rows: this.#rows,
      fellBack: this.#fellBack,
    };
  }

  #files(): Map<string, UploadedFile[]> {
    const files = new Map<string, UploadedFile[]>();
    for (const slot of this.withFile) {
      if (slot.refused || !slot.value || (slot.isRepeated && slot.parent?.refused)) continue;
      if (!files.has(slot.name)) files.set(slot.name, []);
      files.get(slot.name)?.push(slot.value as UploadedFile);
    }
    return files;
  }
}
