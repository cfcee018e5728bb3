// The engine is the rules of a wizard and nothing else: no request, database or view. This is the tree that it walks.
import type { Field } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";

/** A prepared `when`. */
export interface When {
  /** The Liquid condition. Undefined for a function. */
  readonly source: string | undefined;
  /** The answers that it reads. Undefined for a function, which may read any. */
  readonly reads: readonly string[] | undefined;
  holds(answers: Values): boolean;
}

/** A prepared `compute`. */
export interface Calculation {
  readonly source: string;
  /** The answers that it reads. */
  readonly reads: readonly string[];
  /** The person cannot go on while it has no result. */
  readonly isRequired: boolean;
  /** Null when it has no result. */
  resultFor(answers: Values): unknown;
}

/** One of a step's own fields. */
export interface Question<F = Pick<Field, "fields">> {
  readonly name: string;
  readonly field: F;
  readonly when?: When | undefined;
  /** Its `when` or `compute` may read this step's own inputs, so only the post can tell its outcome. */
  readonly isFollowUp?: boolean;
  /** Its answer is worked out from those before it, whenever it is needed. */
  readonly compute?: Calculation | undefined;
}

/** A node of the tree. It asks its questions once, or once for each item, or it is a loop over other steps. */
export interface StepNode {
  readonly name: string;
  readonly questions: readonly Question[];
  /** The name of the object that holds its answers. Without one, each stands under its own name. */
  readonly under?: string | undefined;
  /** Hash of the fields' declarations. */
  readonly stamp: string;
  readonly when?: When | undefined;
  readonly section?: string | undefined;
  /** The run cannot go on from here. */
  readonly end?: boolean;
  readonly repeat?: { readonly min: number; readonly max: number } | undefined;
  /** With `repeat`, makes it a loop: these steps are asked for each item, and its own page lists the items. */
  readonly steps?: readonly this[] | undefined;
}

/** The last part of the URL of each page that is not a step. */
export type PageNames = Readonly<Record<"review" | "tasks" | "saved" | "cancel" | "done" | "files", string>>;

/** The root of the tree. */
export interface StepTree<S extends StepNode = StepNode> {
  readonly steps: readonly S[];
  /** Each section, with the earlier ones that must be done before it. Empty when there are no sections. */
  readonly sections: ReadonlyMap<string, ReadonlySet<string>>;
  readonly review: object | undefined;
  readonly pages: PageNames;
  /** Hash of the steps and their fields. */
  readonly version: string;
}

// An address names one asking of a step, in URLs and in stored runs. At the top of the tree it is the step's name.
// `children/2/school` is the step `school` in the item with the id 2 of the loop `children`.

/** What the addresses in one item of a loop start with. */
export function itemPrefix(loopAddress: string, id: number): string {
  return `${loopAddress}/${id}/`;
}

/** The prefix of the item that an address lies in, or "" at the top. */
export function prefixOf(address: string): string {
  return address.slice(0, address.lastIndexOf("/") + 1);
}

/** The address of the loop that an address lies in. */
export function loopOf(address: string): string | undefined {
  return /^(.+)\/\d+\/[^/]+$/.exec(address)?.[1];
}

/** The step at an address, whether or not a run has such an item. */
export function stepAt<S extends StepNode>(steps: readonly S[], address: string): S | undefined {
  const loop = loopOf(address);
  if (loop === undefined) return steps.find(({ name }) => name === address);
  return stepAt(stepAt(steps, loop)?.steps ?? [], address.slice(prefixOf(address).length));
}

/** One item of the loop at the address `loop`. */
export interface LoopItem {
  readonly loop: string;
  readonly id: number;
}

/** The items that an address or a prefix lies in, from the outermost. */
export function itemsAround(address: string): LoopItem[] {
  return [...address.matchAll(/\/(\d+)(?=\/)/g)].map(({ index, 1: id }) => ({
    loop: address.slice(0, index),
    id: Number(id),
  }));
}

/** An address without its ids, such as `children/school`. It names the step for all items. */
export function withoutIds(address: string): string {
  return address.replace(/\/\d+(?=\/)/g, "");
}

/** The steps at every depth, each under its address without ids. A loop comes after its steps, as on a path. */
export function everyStep<S extends StepNode>(steps: readonly S[], prefix = ""): [name: string, step: S][] {
  return steps.flatMap((step): [string, S][] => [
    ...everyStep(step.steps ?? [], `${prefix}${step.name}/`),
    [prefix + step.name, step],
  ]);
}

/** The names that a step puts among the answers. */
export function answerNamesOf({ name, repeat, under, questions }: StepNode): string[] {
  if (repeat) return [name];
  return under === undefined ? questions.map((question) => question.name) : [under];
}
