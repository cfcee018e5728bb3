// A definition, checked and made ready.
import type { PreparedField } from "../../forms/field.js";
import type { PreparedForm } from "../../forms/form.js";
import type { Place } from "../../support/errors.js";
import type { RevisableStep } from "../engine/revision.js";
import type { Question, StepTree } from "../engine/steps.js";
import type { PageDefinition, StepContext, WizardDefinition } from "./declare.js";
import type { Finisher, FinisherOptions } from "./finisher.js";

export interface PreparedStepCheck {
  /** For a single-use check: the answers that it vouches for. */
  readonly vouchesFor: readonly string[] | undefined;
  run(context: StepContext): unknown;
}

export interface Step extends RevisableStep {
  readonly definition: WizardDefinition["steps"][string];
  readonly repeat: { readonly min: number; readonly max: number; readonly title: string | undefined } | undefined;
  readonly form: PreparedForm;
  readonly questions: readonly (Question<PreparedField> & { readonly as: string | undefined })[];
  /** The earlier answers that its fields' expressions mention. Undefined when it has no expression. */
  readonly comparedWith: PreparedForm["fields"] | undefined;
  readonly checks: readonly PreparedStepCheck[];
  /** The inputs for which a browser sends nothing when they are empty. */
  readonly boxes: readonly string[];
  /** Binding it runs the application's code, which may wait for something. */
  readonly hasOwnType: boolean;
}

export interface PreparedFinisher {
  readonly finisher: Finisher;
  readonly options: FinisherOptions;
  place(): Place;
}

export interface Wizard extends StepTree<Step> {
  readonly name: string;
  readonly file: string;
  /** Where a run starts, with no slash at the end. */
  readonly url: string;
  readonly definition: WizardDefinition;
  readonly review: PageDefinition | undefined;
  readonly finishers: readonly PreparedFinisher[];
  /** A finisher is the application's code, which may wait, or have an effect outside the database. */
  readonly hasOwnFinisher: boolean;
  /** In milliseconds. */
  readonly lifetime: number;
}
