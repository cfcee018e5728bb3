import { type ControllerRequest, type Outcome, type FormState, json, forward } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import { merged } from "../../support/merged.js";
import { addressOf } from "../runs/run.js";
import type { Wizard } from "../wizard.js";
import { readable, wordingOf } from "./wording.js";

export interface Failure {
  readonly status: number;
  readonly errors: readonly FormError[];
}

export interface Frame {
  readonly view: string;
  readonly heading: string;
  readonly text?: string | undefined;
  readonly progress?: object | undefined;
  readonly data?: object;
  readonly status?: number | undefined;
}

/** The state of a page's form when that has buttons and no fields. */
export function buttonsOnly(request: ControllerRequest, url: string, more: Partial<FormState> = {}): FormState {
  return { form: request.emptyForm, scopes: request.scopes, values: {}, url: () => url, ...more };
}

/** What layouts/wizard-buttons.liquid needs. */
export function buttonsOf({ definition }: Wizard, event: string, button: string, canGoBack: boolean): object {
  return { event, button, canGoBack, canSave: definition.save !== false, canCancel: definition.cancel !== false };
}

/** Draws a page of the wizard. A JSON client whose post failed gets the errors. */
export function drawFrame(
  wizard: Wizard,
  request: ControllerRequest,
  { view, heading, text, progress, data, status }: Frame,
): Outcome {
  if (request.context.request.wantsJson && status && request.errorsAsJson().length)
    return json({ errors: request.errorsAsJson() }, { status });
  const { title, layout = "standard", live = true } = wizard.definition;
  const about = {
    name: wizard.name,
    title: wordingOf(request, "wizard.title", title) ?? readable(wizard.name),
    url: addressOf(wizard, request),
    paragraphs: text?.split(/\n\s*\n/) ?? [],
    layout,
    heading,
    progress,
    live,
  };
  return forward(view, merged(data, { wizard: about }), { status });
}
