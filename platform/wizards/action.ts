import type { Call } from "../actions/lifecycle/call.js";
import type { Context } from "../actions/declare/context.js";
import { Action } from "../actions/declare/action.js";
import type { FoundAction } from "../actions/declare/prepare.js";
import { BUTTONS } from "./definition/fields.js";
import { checkLive } from "./events/live.js";
import { post } from "./events/post.js";
import { redraw, stepOf } from "./events/redraw.js";
import { type BuiltIns, sharingOf } from "./events/sharing.js";
import { show } from "./events/show.js";
import type { Wizard } from "./wizard.js";

/** A wizard is one action, so interceptors, locales and the protection of forms treat it like any other. */
export function actionOf(wizard: Wizard, builtIns: BuiltIns): FoundAction {
  const buttons = BUTTONS.map((button) => [
    button,
    { bind: false, handle: (context: Context) => post(wizard, context as Call, button) },
  ]);
  const action = new Action({
    url: `${wizard.url}/{_run}/{_page}`,
    meta: wizard.definition.meta,
    defaultEvent: "next",
    events: {
      ...Object.fromEntries(buttons),
      _show: { method: "GET", bind: false, transaction: false, handle: (context) => show(wizard, context as Call) },
      _check: { bind: false, transaction: false, handle: (context) => checkLive(wizard, context as Call) },
    },
  });
  return {
    action,
    name: wizard.name,
    file: wizard.file,
    redraw: (call) => redraw(wizard, call),
    formOf: (call) => stepOf(wizard, call)?.form,
    sharesCommit: sharingOf(wizard, builtIns),
  };
}
