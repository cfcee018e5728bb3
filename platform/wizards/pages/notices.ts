import { type ControllerRequest, type Outcome, httpError } from "../../actions/controller.js";
import { type Absence, resumeKeyOf } from "../runs/access.js";
import { rightPage } from "../runs/navigation.js";
import { addressOf, type Run } from "../runs/run.js";
import type { Wizard } from "../wizard.js";
import { drawFrame } from "./frame.js";
import { textsOfPage } from "./wording.js";

/** Says why there is no run, and offers a new one. */
export function drawAbsence(
  wizard: Wizard,
  request: ControllerRequest,
  absence: Absence,
  status = absence === "unknown" ? 404 : 410,
): Outcome {
  const [heading, text] = [
    request.context.t(`awning.wizard.${absence}.title`),
    request.context.t(`awning.wizard.${absence}.text`),
  ];
  if (request.context.request.wantsJson && status >= 400) return httpError(status, text);
  return drawFrame(wizard, request, { view: "wizard-notice", heading, text, status });
}

export function drawSaved(run: Run, expiresAt: number): Outcome {
  const { wizard, request } = run;
  const until = request.context.format(new Date(expiresAt), { type: "date", pattern: "long" });
  const link = request.context.request.origin + addressOf(wizard, request, `/resume/${resumeKeyOf(run)}`);
  const [heading, text] = [
    request.context.t("awning.wizard.saved.title"),
    request.context.t("awning.wizard.saved.text", until),
  ];
  return drawFrame(wizard, request, {
    view: "wizard-saved",
    heading,
    text,
    data: { link, nextUrl: run.urlOf(rightPage(run)) },
  });
}

export function drawConfirmation({ wizard, request, info }: Run): Outcome {
  const { confirmation } = wizard.definition;
  const { title, text } = textsOfPage(request, "confirmation", confirmation);
  return drawFrame(wizard, request, {
    view: confirmation?.view ?? "wizard-confirmation",
    heading: title ?? request.context.t("awning.wizard.confirmation.title"),
    text: text ?? request.context.t("awning.wizard.confirmation.text"),
    data: { reference: info.reference, record: info.record },
  });
}
