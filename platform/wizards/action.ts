import { type ControllerEvent, controllerAction, type FoundAction } from "../actions/controller.js";
import { BUTTONS } from "./definition/fields.js";
import { checkLive } from "./events/live.js";
import { post } from "./events/post.js";
import { redraw, stepOf } from "./events/redraw.js";
import { show } from "./events/show.js";
import type { Wizard } from "./wizard.js";

/** A wizard is one action, so interceptors, locales and the protection of forms treat it like any other. */
export function actionOf(wizard: Wizard, _builtIns: object): FoundAction {
  const buttons = BUTTONS.map((button): [string, ControllerEvent] => [
    button,
    { transaction: true, handle: (request) => post(wizard, request, button) },
  ]);
  return controllerAction({
    name: wizard.name,
    file: wizard.file,
    url: `${wizard.url}/{_run}/{_page}`,
    meta: wizard.definition.meta,
    defaultEvent: "next",
    events: {
      ...Object.fromEntries(buttons),
      _show: { method: "GET", transaction: false, handle: (request) => show(wizard, request) },
      _check: { transaction: false, handle: (request) => checkLive(wizard, request) },
    },
    formOf: (request) => stepOf(wizard, request)?.form,
    renderPost: (request) => redraw(wizard, request),
  });
}
