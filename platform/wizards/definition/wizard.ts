// A definition, checked and made ready.
import type { PreparedField } from "../../forms/field.js";
import type { PreparedForm } from "../../forms/form.js";
import type { Place } from "../../support/errors.js";
import type { RevisableStep } from "../engine/revision.js";
import type { Question, StepTree, When } from "../engine/steps.js";
import type { PageDefinition, StepContext, WizardDefinition } from "./declare.js";
import type { Finisher, FinisherOptions } from "./finisher.js";
import type { KeyPath } from "./source.js";

export interface PreparedStepCheck {
  /** For a single-use check: the answers that it vouches for. */
  readonly vouchesFor: readonly string[] | undefined;
  run(context: StepContext): unknown;
}

/** A `type: content` entry among a step's fields. It has no answer. */
export interface ContentBlock {
  readonly name: string;
  readonly as: string | undefined;
  readonly label: string | undefined;
  readonly content: string;
  readonly when: When | undefined;
  /** Its `when` may read this step's own fields. */
  readonly isFollowUp: boolean;
}

export interface StepGuidance {
  readonly blocks: readonly ContentBlock[];
  /** The answers that the step's texts may quote. */
  readonly quotable: ReadonlySet<string>;
}

export interface Step extends RevisableStep {
  readonly definition: WizardDefinition["steps"][string];
  readonly repeat: { readonly min: number; readonly max: number; readonly title: string | undefined } | undefined;
  /** The keys that lead to it in the definition. */
  readonly path: KeyPath;
  readonly form: PreparedForm;
  /** `form`, by the names of its inputs. They differ only with `under`. */
  readonly pageForm: PreparedForm;
  readonly guidance: StepGuidance;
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

export interface ServiceSettings {
  /** In milliseconds since 1970. */
  readonly opens: number | undefined;
  readonly closes: number | undefined;
  /** Undefined when the application's locales apply. */
  readonly locale: string | undefined;
  /** The names of the answers. */
  readonly quotable: ReadonlySet<string>;
  /** Every word in the Liquid of its texts, and so every answer that they may quote. */
  readonly quoted: ReadonlySet<string>;
  /** Every template of a step's page knows `headingInForm`. One that does not would write a second heading. */
  readonly takesHeadingInForm: boolean;
}

export interface Wizard extends StepTree<Step>, ServiceSettings {
  readonly name: string;
  readonly file: string;
  /** Where a run starts, with no slash at the end. */
  readonly url: string;
  readonly definition: WizardDefinition;
  readonly review: PageDefinition | undefined;
  readonly finishers: readonly PreparedFinisher[];
  /** A finisher is the application's code, which may wait, or have an effect outside the database. */
  readonly hasOwnFinisher: boolean;
  /** Asks where to mail a saved link. */
  readonly savedLinkForm: PreparedForm;
  /** In milliseconds. */
  readonly lifetime: number;
}
