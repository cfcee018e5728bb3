import type { Message } from "../support/message.js";
import type { BindOptions, Bound, FormSetup, Values } from "./form.js";
import type { UploadedFile } from "./input.js";
import type { Plan } from "./plan.js";
import { RowPlaces } from "./row-places.js";

/** The place of one value in the form that is being bound. */
export class Slot<P extends Plan = Plan> {
  /** What it holds when its input is refused. */
  start: unknown = null;
  /** What its input gave, even when a rule then refused it. */
  value: unknown;
  /** The text at fault in its errors. */
  text: string | undefined;
  refused = false;

  constructor(
    readonly plan: P,
    readonly name: string,
    readonly parent: Slot | undefined,
    readonly key: string | number,
    /** Its rank in the order of declaration, which its errors keep whenever they are found. */
    readonly rank: number,
  ) {}

  /** Whether it is an item of a list or map. */
  get isItem(): boolean {
    return this.parent?.plan.kind === "list" || this.parent?.plan.kind === "map";
  }

  /** Whether it is one of several values sent under its list's own name. */
  get isRepeated(): boolean {
    return this.name === this.parent?.name;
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

/** What one call of `bind` has found so far. */
export class Binding {
  readonly typed = new Map<string, readonly string[]>();
  readonly exact = new Set<string>();
  /** Conversions that are still running. */
  readonly pending: Promise<void>[] = [];
  /** The slots whose expression is to be checked once every value is known. */
  readonly withExpression: Slot[] = [];
  readonly withFile: Slot[] = [];
  /** The names that have an error, in themselves or in any part. */
  readonly failed = new Set<string>();
  readonly beforeRedraw: (() => void)[] = [];
  #rowPlaces: RowPlaces | undefined;
  readonly #refusals: { slot: Slot; message: Message }[] = [];
  #slots = 0;

  constructor(
    readonly setup: FormSetup,
    readonly options: BindOptions,
  ) {}

  get rowPlaces(): RowPlaces {
    return (this.#rowPlaces ??= new RowPlaces());
  }

  slot<P extends Plan>(plan: P, name: string, parent: Slot | undefined, key: string | number): Slot<P> {
    return new Slot(plan, name, parent, key, this.#slots++);
  }

  requires({ plan }: Slot): boolean {
    return this.options.validate && plan.isRequired(this.options.event);
  }

  checkExpressionLater(slot: Slot): void {
    if (slot.plan.expression && this.options.validate) this.withExpression.push(slot);
  }

  /** Records an error, and puts the starting value back. */
  refuse(slot: Slot, message: Message): void {
    this.#refusals.push({ slot, message });
    slot.refused = true;
    slot.reset();
    for (let each: Slot | undefined = slot; each; each = each.parent) this.failed.add(each.name);
  }

  finish(values: Values): Bound {
    this.#refusals.sort((a, b) => a.slot.rank - b.slot.rank);
    for (const { slot, message } of this.#refusals) this.options.errors.add(slot.name, message, slot.text);
    const restoreBlankedRows = (): void => this.beforeRedraw.splice(0).forEach((restore) => restore());
    if (this.#refusals.length > 0) restoreBlankedRows();
    return {
      values,
      typed: this.typed,
      exact: this.exact,
      files: this.#files(),
      restoreBlankedRows,
      rowPlaces: this.#rowPlaces,
    };
  }

  #files(): Map<string, UploadedFile[]> {
    const files = new Map<string, UploadedFile[]>();
    for (const slot of this.withFile) {
      if (slot.refused || (slot.isRepeated && slot.parent?.refused)) continue;
      if (!files.has(slot.name)) files.set(slot.name, []);
      files.get(slot.name)?.push(slot.value as UploadedFile);
    }
    return files;
  }
}
