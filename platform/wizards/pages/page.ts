// What every page of a wizard has: its texts, its form's state and the variable `wizard`.
import { type ControllerRequest, type FormState, forward, json, type Resolution } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import type { OfferedChoices } from "../../forms/offered-choices.js";
import type { Html } from "../../support/html.js";
import type { RunInfo } from "../definition/finisher.js";
import type { Step, Wizard } from "../definition/wizard.js";
import type { Path, Visit } from "../engine/path.js";
import type { Progress } from "../engine/progress.js";
import { closureOf } from "./opening.js";
import { Texts, titleOfWizard } from "./texts.js";

export type PageQuery = Readonly<Record<string, string | number | undefined>>;

/** What pages may read of a run. */
export interface ShownRun {
  readonly wizard: Wizard;
  readonly request: ControllerRequest;
  readonly info: RunInfo;
  readonly progress: Progress;
  readonly path: Path<Step>;
  readonly isPartial: boolean;
  /** What every form of the run sends back. */
  readonly hiddenInputs: NonNullable<FormState["hidden"]>;
  urlOf(page: string, query?: PageQuery): string;
  /** What the step's `options` functions offer for the fields of these names. */
  choicesOf(visit: Visit<Step>, values: Values, names: readonly string[]): Promise<OfferedChoices>;
}

/** A link to one of the session's other open runs. */
export interface OtherRun {
  readonly url: string;
  readonly text: string;
}

/** Why a page is shown in answer to a post. */
export interface PageFailure {
  readonly status: number;
  readonly errors: readonly FormError[];
}

interface WizardPage {
  readonly view: string;
  readonly heading: string;
  readonly text?: string | undefined;
  readonly content?: Html | undefined;
  /** For the view to write where it wants. */
  readonly contentBelow?: Html | undefined;
  /** A field writes the heading, and the text and content under it. */
  readonly headingInForm?: boolean;
  readonly progress?: object | undefined;
  readonly data?: object;
  readonly status?: number | undefined;
  readonly form?: FormState;
  readonly others?: readonly OtherRun[] | undefined;
}

/** A JSON client whose post failed gets the errors instead. */
export function renderPage(wizard: Wizard, request: ControllerRequest, page: WizardPage): Resolution {
  const {
    view,
    heading,
    text,
    content,
    contentBelow,
    headingInForm = false,
    progress,
    data,
    status,
    form,
    others,
  } = page;
  if (form) request.showForm(form);
  if (request.context.request.wantsJson && form?.errors?.length && status)
    return json({ errors: request.errorsAsJson() }, { status });
  const { layout = "standard", live = true, banner, footer } = wizard.definition;
  const texts = new Texts(wizard, request);
  // The error summary says it already, and a page with no form has nothing to send.
  const closure = form && !form.errors?.length ? closureOf(wizard, request) : undefined;
  const about = {
    name: wizard.name,
    title: titleOfWizard(texts),
    url: wizardUrl(wizard, request),
    paragraphs: paragraphsOf(text),
    content,
    contentBelow,
    banner: texts.content("wizard.banner", banner, true),
    footer: footer?.map((link, index) => ({
      text: texts.text(`wizard.footer.${index}`, link.text),
      url: /^\/(?!\/)/.test(link.url) ? request.context.request.base + link.url : link.url,
    })),
    notice:
      closure && request.translator.error(closure.error, request.scopes, { bareName: null, label: "", value: "" }).text,
    headingInForm,
    layout,
    heading,
    progress,
    live,
    others,
  };
  return forward(view, { ...data, wizard: about }, { status });
}

export function paragraphsOf(text: string | undefined): string[] {
  return text?.split(/\n\s*\n/) ?? [];
}

/** Counts every step that the definition has, asked or not, so that the total never changes on the way. */
export function stepCountOf(wizard: Wizard, address: string | undefined): { number: number; total: number } {
  const current = wizard.steps.find(({ name }) => name === address?.split("/")[0]);
  const isOneRun = wizard.sections.size === 0;
  const counted = wizard.steps.filter(({ end, section }) => !end && (isOneRun || section === current?.section));
  const total = counted.length + (isOneRun && wizard.review ? 1 : 0);
  return { number: current ? counted.indexOf(current) + 1 : total, total };
}

/** The URL of the wizard's start, or of a path below it. */
export function wizardUrl(wizard: Wizard, { context }: ControllerRequest, below = ""): string {
  return context.request.base + encodeURI(wizard.url) + below || "/";
}

/** A change link marks its URL, and the mark is carried along until the person is back at the review. */
export function changeMark({ input }: ControllerRequest): PageQuery {
  // `item` takes the person through all the pages of a loop's item first.
  if (input.text("_change") === "item") return { _change: "item" };
  return input.has("_change") ? { _change: 1 } : {};
}

/** The state of a form that has buttons and no fields, unless `more` gives some. */
export function formStateOf(request: ControllerRequest, url: string, more: Partial<FormState> = {}): FormState {
  return { form: request.emptyForm, scopes: request.scopes, values: {}, url: () => url, ...more };
}

/** What layouts/wizard-buttons.liquid needs. */
export function buttonsOf({ definition }: Wizard, event: string, button: string, canGoBack: boolean): object {
  return { event, button, canGoBack, canSave: definition.save !== false, canCancel: definition.cancel !== false };
}
