import type { Converter } from "./converter.js";
import type { Field } from "./field.js";
import type { Values } from "./form.js";

/** A declaration that has been checked, with its patterns, limits and converter made ready. */
export type Plan = ValuePlan | FilePlan | ObjectPlan | ManyPlan;

export interface CommonPlan {
  readonly field: Field;
  readonly bareName: string;
  readonly expression: Expression | undefined;
  /** As the form holds it. Undefined when there is none. */
  readonly default: unknown;
  /** Whether the field may not stay empty in this event. */
  isRequired(event: string | null): boolean;
}

export interface Expression {
  /** The dotted names that it mentions, in parts. */
  readonly mentions: readonly (readonly string[])[];
  holds(scope: Values): boolean;
}

export interface ValuePlan extends CommonPlan {
  readonly kind: "value";
  readonly converter: Converter;
  readonly converterOptions: Readonly<Values>;
  readonly trim: boolean;
  readonly mask: RegExp | undefined;
  readonly min: unknown;
  readonly max: unknown;
}

export interface FilePlan extends CommonPlan {
  readonly kind: "file";
  readonly maxSize: number;
  /** In lower case. Empty when any type will do. */
  readonly accept: readonly string[];
}

export interface ObjectPlan extends CommonPlan {
  readonly kind: "object";
  readonly members: ReadonlyMap<string, Plan>;
}

export interface ManyPlan extends CommonPlan {
  readonly kind: "list" | "map";
  readonly item: Plan;
  readonly split: string | RegExp | undefined;
}

/** Whether an input can carry this field's own name, and not only the names of its parts. */
export function takesParams(plan: Plan): boolean {
  if (plan.kind === "list") return plan.item.kind === "value" || plan.item.kind === "file";
  return plan.kind === "value" || plan.kind === "file";
}
