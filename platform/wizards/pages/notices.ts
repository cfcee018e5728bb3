// The pages that ask no question.
import { type ControllerRequest, httpError, type Resolution } from "../../actions/controller.js";
import { itemOf } from "../../forms/formats.js";
import type { Wizard } from "../definition/wizard.js";
import { stepAt } from "../engine/steps.js";
import type { Closure } from "./opening.js";
import { formStateOf, renderPage, type ShownRun, wizardUrl } from "./page.js";
import { labelsOf } from "./rows.js";
import { Texts, textsOfPage, titleOfWizard } from "./texts.js";
import { ownNameOf } from "./under.js";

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

/** What was typed into a post that no run can take, so that the person can copy it. */
export function typedTextOf(wizard: Wizard, request: ControllerRequest): { label: string; text: string }[] {
  const { input } = request;
  const step = stepAt(wizard.steps, input.path.get("_page") ?? "");
  if (!step || !request.hasSourcePage) return [];
  // The earlier answers are gone, so a label that quotes one goes without it.
  const labels = labelsOf(request, step, new Texts(wizard, request, step.guidance.quotable));
  return [...input.body.params.keys()].flatMap((posted) => {
    const name = ownNameOf(step, posted) ?? "";
    const field = itemOf(step.form.fieldAt(name));
    const text = input.texts(posted).join("\n");
    const isTyped = field && !field.isSecret && !field.choices && !field.options.encrypted && text.trim();
    return isTyped ? { label: labels.label(name), text } : [];
  });
}

/** Asks whether to cancel. */
export function cancelPage(run: ShownRun, backUrl: string): Resolution {
  const { wizard, request } = run;
  return renderPage(wizard, request, {
    view: "wizard-cancel",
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
