// What every page of a wizard has: its texts, its form's state and the variable `wizard`.
import { type ControllerRequest, type FormState, forward, json, type Resolution } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import type { OfferedChoices } from "../../forms/offered-choices.js";
import { prettify } from "../../i18n/prettify.js";
import type { PageDefinition } from "../definition/declare.js";
import type { RunInfo } from "../definition/finisher.js";
import type { Step, Wizard } from "../definition/wizard.js";
import type { Path, Visit } from "../engine/path.js";
import type { Progress } from "../engine/progress.js";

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
  readonly progress?: object | undefined;
  readonly data?: object;
  readonly status?: number | undefined;
  readonly form?: FormState;
  readonly others?: readonly OtherRun[] | undefined;
}

/** A JSON client whose post failed gets the errors instead. */
export function renderPage(wizard: Wizard, request: ControllerRequest, page: WizardPage): Resolution {
  const { view, heading, text, progress, data, status, form, others } = page;
  if (form) request.showForm(form);
  if (request.context.request.wantsJson && form?.errors?.length && status)
    return json({ errors: request.errorsAsJson() }, { status });
  const { title, layout = "standard", live = true } = wizard.definition;
  const about = {
    name: wizard.name,
    title: wordingOf(request, "wizard.title", title) ?? readable(wizard.name),
    url: wizardUrl(wizard, request),
    paragraphs: text?.split(/\n\s*\n/) ?? [],
    layout,
    heading,
    progress,
    live,
    others,
  };
  return forward(view, { ...data, wizard: about }, { status });
}

/** The URL of the wizard's start, or of a path below it. */
export function wizardUrl(wizard: Wizard, { context }: ControllerRequest, below = ""): string {
  return context.request.base + encodeURI(wizard.url) + below || "/";
}

/** A change link marks its URL, and the mark is carried along until the person is back at the review. */
export function changeMark({ input }: ControllerRequest): PageQuery {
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

/** The bundle's text at `key`. Failing that, what the definition wrote, which is a key or the text itself. */
export function wordingOf(request: ControllerRequest, key: string, written: string | undefined): string | undefined {
  const known = [key, written].find((each) => each && request.translator.find(each, request.scopes) !== undefined);
  return known === undefined ? written : request.context.t(known);
}

/** A page's three texts, under a prefix such as `steps.applicant`. */
export function textsOfPage(
  request: ControllerRequest,
  prefix: string,
  page: PageDefinition = {},
): Omit<PageDefinition, "view"> {
  return {
    title: wordingOf(request, `${prefix}.title`, page.title),
    text: wordingOf(request, `${prefix}.text`, page.text),
    button: wordingOf(request, `${prefix}.button`, page.button),
  };
}

export function titleOfStep(request: ControllerRequest, { name, definition }: Step): string {
  return wordingOf(request, `steps.${name}.title`, definition.title) ?? readable(name);
}

export function titleOfItem(request: ControllerRequest, step: Step, number: number): string {
  const { t } = request.context;
  const noun = wordingOf(request, `steps.${step.name}.item`, step.repeat?.title) ?? t("awning.wizard.item");
  return t("awning.wizard.numbered", noun, number);
}

export function titleOfSection({ wizard, request }: ShownRun, section: string): string {
  const written = wizard.definition.sections?.[section]?.title;
  return wordingOf(request, `sections.${section}.title`, written) ?? readable(section);
}

/** `streetParty` gives "Street Party". */
function readable(name: string): string {
  return prettify(name.slice(name.lastIndexOf("/") + 1));
}
