// The pages that ask no question.
import { type ControllerRequest, httpError, type Resolution } from "../../actions/controller.js";
import type { Wizard } from "../definition/wizard.js";
import { currentPage } from "../engine/navigation.js";
import type { Closure } from "./opening.js";
import { formStateOf, renderPage, type ShownRun, wizardUrl } from "./page.js";
import { Texts, textsOfPage, titleOfWizard } from "./texts.js";
import { type TypedText, typedTextOf } from "./typed-text.js";

/** Why a URL leads to no run. Somebody else's is as unknown as one that never was. */
export type Absence = "unknown" | "expired" | "cancelled" | "finished";

/** Says why there is no run, and offers a new one. */
export function absencePage(
  wizard: Wizard,
  request: ControllerRequest,
  absence: Absence,
  status = absence === "unknown" ? 404 : 410,
): Resolution {
  // On a shared computer, Back can send an old post again. Once its run is closed, that must show nothing.
  const typed = absence === "unknown" || absence === "expired" ? typedTextOf(wizard, request) : [];
  return noticePage(wizard, request, absence, status, { typed });
}

/** `name` picks the texts `awning.wizard.NAME.title` and `.text`. */
export function noticePage(
  wizard: Wizard,
  request: ControllerRequest,
  name: string,
  status: number,
  data: object = {},
): Resolution {
  return {
    execute({ t, request: { wantsJson } }) {
      const [heading, text] = [t(`awning.wizard.${name}.title`), t(`awning.wizard.${name}.text`)];
      if (wantsJson && status >= 400) return httpError(status, text);
      return renderPage(wizard, request, { view: "wizard-notice", heading, text, status, data });
    },
  };
}

/** For a page that was opened before a deploy, with text that its step no longer takes. */
export function changedFormPage(run: ShownRun, typed: readonly TypedText[]): Resolution {
  return noticePage(run.wizard, run.request, "changed", 409, { nextUrl: run.urlOf(currentPage(run)), typed });
}

/** Asks whether to cancel. */
export function cancelPage(run: ShownRun, backUrl: string): Resolution {
  const { wizard, request } = run;
  return renderPage(wizard, request, {
    // With its folder, since an application may have a page of this name in views/.
    view: "layouts/wizard-cancel",
    heading: request.context.t("awning.wizard.confirmCancel.title"),
    text: request.context.t("awning.wizard.confirmCancel.text"),
    data: { backUrl },
    form: formStateOf(request, run.urlOf(wizard.pages.cancel), { hidden: run.hiddenInputs }),
  });
}

export function startPage(wizard: Wizard, request: ControllerRequest): Resolution {
  const { start } = wizard.definition;
  const texts = new Texts(wizard, request);
  const { title, text, content, button } = textsOfPage(texts, "start", start);
  return renderPage(wizard, request, {
    view: start?.view ?? "wizard-start",
    heading: title ?? titleOfWizard(texts),
    text,
    content,
    data: {
      start: {
        url: beginUrl(wizard, request) + queryOf(request),
        button: button ?? request.context.t("awning.wizard.startNow"),
      },
    },
  });
}

/** The URL that begins a run, past any start page. */
export function beginUrl(wizard: Wizard, request: ControllerRequest): string {
  return wizardUrl(wizard, request, wizard.definition.start ? "/start" : "");
}

/** With its question mark, or else "". */
export function queryOf({ context }: ControllerRequest): string {
  return /\?.*/s.exec(context.request.url)?.[0] ?? "";
}

/** Stands in place of the start while the wizard is not open. */
export function closedPage(wizard: Wizard, request: ControllerRequest, { name, time }: Closure): Resolution {
  const { context, input } = request;
  const text = context.t(`awning.wizard.${name}.text`, time);
  if (context.request.wantsJson) return httpError(403, text);
  return renderPage(wizard, request, {
    view: "wizard-closed",
    heading: context.t(`awning.wizard.${name}.title`),
    text,
    status: input.isSafe ? 200 : 403,
  });
}
