import type { Context, Meta, Resolution } from "../../actions/controller.js";
import type { ErrorsOf } from "../../forms/event-types.js";
import type { StandardSchema } from "../../forms/standard-schema.js";
import type { Awaitable } from "../../support/awaitable.js";
import type { AnswersOf, AnyAnswers, FormOfStep, StepFields, ValuesOf } from "./answer-types.js";
import type { FinishContext, Finisher, RunInfo } from "./finisher.js";

/** What a step's functions get. `form` holds this step's values, and `answers` those of the steps before it. */
export interface StepContext<Form = AnyAnswers, Answers = AnyAnswers> extends Context<Form> {
  readonly answers: Answers;
  readonly run: RunInfo;
}

export type StepOption = string | number | { readonly value: unknown; readonly label?: string; readonly hint?: string };

type StepCheckFunction<Form, Answers> = (
  context: Omit<StepContext<Form, Answers>, "errors"> & { readonly errors: ErrorsOf<Form> },
) => unknown;

export type StepCheck<Form = AnyAnswers, Answers = AnyAnswers> =
  | StepCheckFunction<Form, Answers>
  | StandardSchema
  | {
      readonly run: StepCheckFunction<Form, Answers>;
      /** Once passed, it runs again only when this step's answers change, or one of the earlier answers named here. */
      readonly singleUse?: boolean | readonly string[];
    };

/** Each text is a bundle key, or the text itself. */
export interface PageDefinition {
  readonly title?: string;
  readonly text?: string;
  /** Markdown, which may quote earlier answers. */
  readonly content?: string;
  /** The caption of the main button. */
  readonly button?: string;
  readonly view?: string;
}

export interface StepDefinition<F = StepFields, Answers = AnyAnswers, Form = ValuesOf<F>> extends PageDefinition {
  readonly fields?: F & StepFields;
  readonly when?: string | ((answers: Answers) => unknown);
  readonly section?: string;
  /** The run cannot go on from here. */
  readonly end?: boolean;
  /** `title` names one item. */
  readonly repeat?:
    true | { readonly min?: number; readonly max?: number; readonly title?: string; readonly heading?: string };
  /** With `repeat`, and in place of `fields`: the steps that are asked for each item. */
  readonly steps?: WizardDefinition["steps"];
  /** Puts its answers in an object of this name. */
  readonly under?: string;
  /** The choices of a field. An answer that is not among them is refused. */
  readonly options?: Readonly<
    Record<string, (context: StepContext<AnyAnswers, Answers>) => Awaitable<readonly StepOption[]>>
  >;
  readonly model?: (context: StepContext<Partial<Form>, Answers>) => Awaitable<object | undefined>;
  readonly check?: StepCheck<Form, Answers> | readonly StepCheck<Form, Answers>[];
}

export interface Loaded {
  /** Names what is being edited. A person who comes back to the same record gets the same draft. */
  readonly record?: string | number;
  readonly answers?: AnyAnswers;
  /** Takes valid answers as given, so that the run opens at its review. Otherwise they only fill the inputs. */
  readonly answered?: boolean;
}

type FinishEntry<Answers> =
  | string
  | Finisher<Answers>
  | ((context: FinishContext<Answers>) => unknown)
  | { readonly [finisher: string]: Readonly<Record<string, unknown>> };

interface WizardSettings<Answers> {
  readonly title?: string;
  readonly name?: string;
  /** Where a run starts. Its pages lie below. */
  readonly url?: string;
  readonly layout?: string;
  readonly meta?: Meta;
  /** How long a run lasts after its last post, such as `"30d"`. */
  readonly expires?: string;
  /** How long a submission is kept, such as `"2y"`. Without it, for ever. */
  readonly retain?: string;
  readonly sections?: Readonly<Record<string, { readonly title?: string } | null>>;
  /** False makes the sections captions and groups on the review, with no task list. */
  readonly tasks?: boolean;
  /** A page before the run. Its `button` names the link that begins one. */
  readonly start?: PageDefinition;
  /** Markdown, above every page. */
  readonly banner?: string;
  readonly footer?: readonly { readonly text: string; readonly url: string }[];
  /** Used when the application sets no `locales`. */
  readonly locale?: string;
  /** A date, or a date and time, in the application's time zone. */
  readonly opens?: string;
  readonly closes?: string;
  /** The fields to which the starting link's query may give a value. */
  readonly prefill?: readonly string[];
  readonly review?: boolean | PageDefinition;
  readonly confirmation?: Omit<PageDefinition, "button">;
  readonly save?: boolean;
  /** False hides the button. A text is where it leads. */
  readonly cancel?: boolean | string;
  /** False leaves out the script that checks a field on leaving it. */
  readonly live?: boolean;
  readonly load?: (context: Context) => Awaitable<Loaded | Resolution | null | undefined>;
  readonly finish?: FinishEntry<Answers> | readonly FinishEntry<Answers>[];
}

export interface WizardDefinition extends WizardSettings<AnyAnswers> {
  readonly steps: Readonly<Record<string, StepDefinition<StepFields, AnyAnswers, AnyAnswers>>>;
}

/** What `wizard` returns. */
export class DeclaredWizard {
  /** @internal */
  readonly definition: WizardDefinition;
  // Keeps other objects from passing as a wizard once the member above is stripped from the types.
  declare private readonly brand: never;

  /** @internal */
  constructor(definition: WizardDefinition) {
    this.definition = definition;
  }
}

// The compiler reads `steps` once for each step's fields, once for the keys that it has, once for its `under`, and once
// for the steps of its loop.
type Steps<S, Shapes, Unders, Loops> = {
  readonly [Name in keyof S]: StepDefinition<
    S[Name],
    NoInfer<AnswersOf<S, Shapes, Unders, Loops>>,
    NoInfer<FormOfStep<S, Shapes, Loops, Name>>
  >;
} & {
  readonly [Name in keyof Shapes]: { readonly [Key in keyof Shapes[Name]]: unknown };
} & {
  readonly [Name in keyof Unders]: { readonly under?: Unders[Name] };
} & {
  readonly [Name in keyof Loops]: { readonly steps?: InnerSteps<Loops[Name]> };
};

/** Key by key, so that a function in a step does not keep the compiler from reading the step's fields. */
type InnerSteps<L> = { readonly [Name in keyof L]: { readonly [Key in keyof L[Name]]: L[Name][Key] } };

/** What the answers' types need of a loop's steps. */
type WrittenSteps<L> = {
  readonly [Name in keyof L]: {
    readonly [Key in keyof L[Name]]: Key extends "fields" | "under"
      ? L[Name][Key]
      : Key extends "steps"
        ? WrittenSteps<L[Name][Key]>
        : never;
  };
};

export function wizard<const S, Shapes, const Unders = unknown, const Loops = unknown>(
  definition: WizardSettings<NoInfer<AnswersOf<S, Shapes, Unders, Loops>>> & {
    readonly steps: Steps<S, Shapes, Unders, Loops>;
  },
): DeclaredWizard {
  return new DeclaredWizard(definition as unknown as WizardDefinition);
}

/** Types a step that is written apart from its wizard, such as one that several wizards share. */
export function step<const F, Shape, const Under = unknown, const Loop = unknown>(
  definition: StepDefinition<F, AnyAnswers, NoInfer<ValuesOf<F>>> & { readonly [Key in keyof Shape]: unknown } & {
    readonly under?: Under;
    readonly steps?: InnerSteps<Loop>;
  },
): {
  readonly [Key in keyof Shape]: Key extends "fields"
    ? F
    : Key extends "under"
      ? Under
      : Key extends "steps"
        ? WrittenSteps<Loop>
        : never;
} {
  return definition as never;
}
