import type { Call } from "../../actions/lifecycle/call.js";
import type { Outcome } from "../../actions/declare/context.js";
import { httpError } from "../../actions/resolutions/http-error.js";
import { type Absence, resumeKeyOf } from "../runs/access.js";
import { rightPage } from "../runs/navigation.js";
import { addressOf, type Run } from "../runs/run.js";
import type { Wizard } from "../wizard.js";
import { drawFrame } from "./frame.js";
import { textsOfPage } from "./wording.js";

/** Says why there is no run, and offers a new one. */
export function drawAbsence(
  wizard: Wizard,
  call: Call,
  absence: Absence,
  status = absence === "unknown" ? 404 : 410,
): Outcome {
  const [heading, text] = [call.t(`awning.wizard.${absence}.title`), call.t(`awning.wizard.${absence}.text`)];
  if (call.exchange.wantsJson && status >= 400) return httpError(status, text);
  return drawFrame(wizard, call, { view: "wizard-notice", heading, text, status });
}

export function drawSaved(run: Run, expiresAt: number): Outcome {
  const { wizard, call } = run;
  const until = call.format(new Date(expiresAt), { type: "date", pattern: "long" });
  const link = call.request.origin + addressOf(wizard, call, `/resume/${resumeKeyOf(run)}`);
  const [heading, text] = [call.t("awning.wizard.saved.title"), call.t("awning.wizard.saved.text", until)];
  return drawFrame(wizard, call, {
    view: "wizard-saved",
    heading,
    text,
    data: { link, nextUrl: run.urlOf(rightPage(run)) },
  });
}

export function drawConfirmation({ wizard, call, info }: Run): Outcome {
  const { confirmation } = wizard.definition;
  const { title, text } = textsOfPage(call, "confirmation", confirmation);
  return drawFrame(wizard, call, {
    view: confirmation?.view ?? "wizard-confirmation",
    heading: title ?? call.t("awning.wizard.confirmation.title"),
    text: text ?? call.t("awning.wizard.confirmation.text"),
    data: { reference: info.reference, record: info.record },
  });
}
