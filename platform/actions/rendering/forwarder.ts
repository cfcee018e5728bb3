// Carries out `forward` and `sourcePage`. Each may run another action's lifecycle within the request.
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { LinkOptions } from "../../views/page.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import type { Forwarder, ForwardOptions, Invocation } from "../lifecycle/invocation.js";
import { execute, invokeNested, runAction } from "../lifecycle/lifecycle.js";
import { linkParams } from "../routing/links.js";
import type { Route } from "../routing/routes.js";
import { placeRowsForView, toSourcePage } from "./source-page.js";
import { showView } from "./show-view.js";

export const forwarder: Forwarder = {
  async toView(invocation, view, { data, status, fragment }) {
    // A guard's or an exception handler's page must not depend on the model of the action that it turned away.
    const withModel = invocation.bound !== undefined && !invocation.hasFailed;
    await placeRowsForView(invocation, view);
    return showView(invocation, { view, data, status, fragment, withModel });
  },
  toAction,
  toSourcePage,
};

async function toAction(parent: Invocation, route: Route, { data = {} }: ForwardOptions): Promise<void> {
  const { event, params } = data as LinkOptions;
  const { input, scope } = parent;
  const target = eventOf(route.action, event, parent.action.file);
  const added = linkParams(scope, route.action, params);
  const exactNames = [...(input.exact ?? []), ...added.keys()].map(encodeURIComponent).join(" ");
  const body = {
    ...input.body,
    params: new Map([...input.params, ...added, ["_exact", [exactNames]]]),
    json: input.json && Object.fromEntries(Object.entries(input.json).filter(([name]) => !added.has(name))),
  };
  const invocation = await invokeNested(parent, input.with({ route, body, rawPath: undefined }), target);
  parent.root.current.forwardedTo = invocation;
  await execute(invocation, await runAction(invocation));
}

/** With no event named, the target shows its view if it has one. It never reads the button meant for the first action. */
function eventOf(action: PreparedAction, name: string | undefined, file: string): PreparedEvent | null {
  if (name === undefined) {
    const event = action.definition.view ? null : (action.byMethod.get("GET") ?? action.defaultEvent);
    if (event !== undefined) return event;
    throw new AwningError("AWN_UNKNOWN_EVENT", `A forward to ${action.file} must name an event.`, { file });
  }
  const event = action.events.get(name);
  if (event) return event;
  const fix = didYouMean(name, action.events.keys());
  throw new AwningError("AWN_UNKNOWN_EVENT", `"${name}" is not an event of ${action.file}.`, { file, fix });
}
