import type { FoundAction } from "../actions/controller.js";
import type { Field, Fields } from "../forms/field.js";
import type { PreparedForm, Values } from "../forms/form.js";
import type { Place } from "../support/errors.js";
import type { PageDefinition, StepContext, WizardDefinition } from "./declare.js";
import type { Finisher, FinisherOptions } from "./submissions/finisher.js";

/** A `when`, ready to be asked. */
export interface When {
  /** The Liquid condition. Undefined for a function. */
  readonly source: string | undefined;
  /** The answers that it reads. Undefined for a function, which may read any. */
  readonly reads: readonly string[] | undefined;
  holds(answers: Values): boolean;
}

/** One of a step's own fields. */
export interface Question {
  readonly name: string;
  readonly field: Field;
  readonly as: string | undefined;
  readonly when: When | undefined;
  /** Its `when` may read this step's own fields, so only the post can tell whether it is asked. */
  readonly isFollowUp: boolean;
}

export interface StepCheck {
  /** For a single-use check: the answers that it vouches for. */
  readonly vouchesFor: readonly string[] | undefined;
  run(context: StepContext): unknown;
}

export interface Step {
  readonly name: string;
  readonly definition: WizardDefinition["steps"][string];
  readonly section: string | undefined;
  readonly when: When | undefined;
  readonly end: boolean;
  readonly repeat: { readonly min: number; readonly max: number; readonly title: string | undefined } | undefined;
  readonly form: PreparedForm;
  readonly questions: readonly Question[];
  /** The earlier answers that its fields' expressions mention. Undefined when it has no expression. */
  readonly comparedWith: Fields | undefined;
  readonly checks: readonly StepCheck[];
  /** The inputs for which a browser sends nothing when they are empty. */
  readonly boxes: readonly string[];
  /** Changes with the fields' declarations. */
  readonly stamp: string;
}

export interface Finishing {
  readonly finisher: Finisher;
  readonly options: FinisherOptions;
  place(): Place;
}

/** The last part of the address of each page that is not a step. */
export type PageNames = Readonly<Record<"review" | "tasks" | "saved" | "done" | "files", string>>;

/** A definition, checked and made ready. */
export interface Wizard {
  readonly name: string;
  readonly file: string;
  /** Where a run starts, with no slash at the end. */
  readonly url: string;
  readonly definition: WizardDefinition;
  readonly steps: readonly Step[];
  /** Each section, with the earlier ones that must be done before it. Empty when there are no sections. */
  readonly sections: ReadonlyMap<string, ReadonlySet<string>>;
  readonly review: PageDefinition | undefined;
  readonly pages: PageNames;
  readonly finishers: readonly Finishing[];
  /** In milliseconds. */
  readonly lifetime: number;
  /** Changes with the steps and their fields. */
  readonly version: string;
  /** The types that have a formatter, so that their values can be written for any locale. */
  readonly formatted: ReadonlySet<string>;
}

export interface ServedWizard extends Wizard {
  readonly found: FoundAction;
}
