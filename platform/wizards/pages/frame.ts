import type { Call } from "../../actions/call.js";
import type { Outcome } from "../../actions/context.js";
import { errorsAsJson, type FormState } from "../../actions/pages/form-state.js";
import { json } from "../../actions/resolutions/data.js";
import { forward } from "../../actions/resolutions/forward.js";
import type { FormError } from "../../forms/errors.js";
import { prettify } from "../../i18n/prettify.js";
import type { PageDefinition } from "../declare.js";
import { addressOf } from "../runs/run.js";
import type { Wizard } from "../wizard.js";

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

/** The bundle's text at `key`; else what the definition wrote, which is a key or the text itself. */
export function wordingOf(
  call: Call,
  key: string,
  written: string | undefined,
  ...params: unknown[]
): string | undefined {
  const { translator } = call.exchange;
  const isKnown = (each: string | undefined): each is string =>
    each !== undefined && translator.find(each, call.action.scopes) !== undefined;
  if (isKnown(key)) return call.t(key, ...params);
  return isKnown(written) ? call.t(written, ...params) : written;
}

/** A page's three texts, under a prefix such as `steps.applicant`. */
export function textsOfPage(call: Call, prefix: string, page: PageDefinition = {}): Omit<PageDefinition, "view"> {
  return {
    title: wordingOf(call, `${prefix}.title`, page.title),
    text: wordingOf(call, `${prefix}.text`, page.text),
    button: wordingOf(call, `${prefix}.button`, page.button),
  };
}

/** A name made readable: `streetParty` gives "Street Party". */
export function readable(name: string): string {
  return prettify(name.slice(name.lastIndexOf("/") + 1));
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
  return forward(view, { ...data, wizard: about }, { status });
}
