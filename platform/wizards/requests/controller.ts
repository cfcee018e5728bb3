import {
  type Context,
  type ControllerEvent,
  controllerAction,
  type ControllerRequest,
  type FoundAction,
  type Resolution,
} from "../../actions/controller.js";
import { BUTTONS } from "../definition/fields.js";
import type { Wizard } from "../definition/wizard.js";
import { type Button, post } from "./post.js";
import { postedStep, renderPost, validateFields } from "./returned-post.js";
import type { Run } from "./run.js";
import { show } from "./show.js";

export interface ServedWizard extends Wizard {
  readonly found: FoundAction;
}

/** A wizard is one action, so interceptors, locales and the protection of forms treat it like any other. */
export function actionOf(wizard: Wizard): FoundAction {
  /** The run that each post under way has open. */
  const openRuns = new WeakMap<Context, Run>();

  function press(request: ControllerRequest, button: Button): Promise<Resolution> {
    const asksFirst = button === "cancel" && request.input.text("cancel") === "ask";
    return post(wizard, request, asksFirst ? "askCancel" : button, (run) => openRuns.set(request.context, run));
  }

  const buttons = BUTTONS.map((button): [string, ControllerEvent] => [
    button,
    { transaction: true, handle: (request) => press(uncached(request), button) },
  ]);
  return controllerAction({
    name: wizard.name,
    file: wizard.file,
    url: `${wizard.url}/{_run}/{_page}`,
    meta: wizard.definition.meta,
    locale: wizard.locale,
    defaultEvent: "next",
    events: {
      ...Object.fromEntries(buttons),
      _show: { method: "GET", transaction: false, handle: (request) => show(wizard, uncached(request)) },
      _check: { transaction: false, handle: (request) => validateFields(wizard, request) },
    },
    formOf: (request) => postedStep(wizard, request)?.pageForm,
    renderPost(request) {
      const keepsDraft = request.isLanguageSwitch && !request.context.errors.size;
      uncached(request);
      return keepsDraft ? request.atomically(() => press(request, "language")) : renderPost(wizard, request);
    },
    onComplete: ({ context }) => openRuns.get(context)?.ownClaim?.release(),
  });
}

/** On a shared computer, Back must not show the answers of a run that has since been closed. */
function uncached(request: ControllerRequest): ControllerRequest {
  request.context.response.header("cache-control", "no-store");
  return request;
}
