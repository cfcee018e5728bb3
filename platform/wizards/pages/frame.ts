import type { Call } from "../../actions/lifecycle/call.js";
import type { Outcome } from "../../actions/declare/context.js";
import { errorsAsJson, type FormState } from "../../actions/rendering/form-state.js";
import { json } from "../../actions/resolutions/data.js";
import { forward } from "../../actions/resolutions/forward.js";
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
export function buttonsOnly({ action }: Call, url: string, more: Partial<FormState> = {}): FormState {
  return { form: action.form, scopes: action.scopes, values: {}, url: () => url, ...more };
}

/** What layouts/wizard-buttons.liquid needs. */
export function buttonsOf({ definition }: Wizard, event: string, button: string, canGoBack: boolean): object {
  return { event, button, canGoBack, canSave: definition.save !== false, canCancel: definition.cancel !== false };
}

/** Draws a page of the wizard. A JSON client whose post failed gets the errors. */
export function drawFrame(wizard: Wizard, call: Call, { view, heading, text, progress, data, status }: Frame): Outcome {
  if (call.exchange.wantsJson && call.formState?.errors?.length && status)
    return json({ errors: errorsAsJson(call) }, { status });
  const { title, layout = "standard", live = true } = wizard.definition;
  const about = {
    name: wizard.name,
    title: wordingOf(call, "wizard.title", title) ?? readable(wizard.name),
    url: addressOf(wizard, call),
    paragraphs: text?.split(/\n\s*\n/) ?? [],
    layout,
    heading,
    progress,
    live,
  };
  return forward(view, merged(data, { wizard: about }), { status });
}
