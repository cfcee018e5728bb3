import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { View } from "../../views/views.js";
import type { Call } from "../lifecycle/call.js";
import { isResolution } from "../declare/context.js";
import { Input, NO_BODY } from "../lifecycle/input.js";
import { nestedCall, prepareCall, runCall } from "../lifecycle/lifecycle.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import { Forward } from "../resolutions/forward.js";

export interface Used {
  readonly call: Call;
  readonly data: Readonly<Record<string, unknown>>;
}

export const usedKey = (action: string, event: string | undefined): string => `${action}#${event ?? ""}`;

/** The event that a `use-action` tag names. Showing a page must change nothing, so it has to be open to GET. */
export function usedEvent(action: PreparedAction, name: string | undefined, file: string): PreparedEvent | null {
  if (name === undefined) return null;
  const event = action.events.get(name);
  if (event?.methods.includes("GET")) return event;
  const what = `use-action names "${name}", which is not an event of ${action.file} with get: true.`;
  const fix = event ? "Add get: true if the event changes nothing." : didYouMean(name, action.events.keys());
  throw new AwningError("AWN_UNKNOWN_EVENT", what, { file, fix });
}

/** Runs the actions that a view names with `use-action`. One that its guards turn away gives no data. */
export async function runUsedActions(owner: Call, view: View): Promise<Map<string, Used>> {
  const used = new Map<string, Used>();
  for (const use of view.uses) {
    const key = usedKey(use.action, use.event);
    if (used.has(key)) continue;
    const action = owner.exchange.runtime.routes.get(use.action);
    const event = usedEvent(action, use.event, view.file);
    const input = new Input("GET", { action, params: new Map() }, owner.input.query, NO_BODY);
    const call = await nestedCall(owner, input, event);
    const resolution = await (event ? runCall(call) : prepareCall(call));
    const isAllowed = call.bound !== undefined && (!resolution || resolution instanceof Forward);
    const model = isAllowed ? await action.definition.model?.(call) : undefined;
    if (!isAllowed || isResolution(model)) continue;
    const data = resolution instanceof Forward ? resolution.data : undefined;
    used.set(key, { call, data: { form: call.form, model, ...model, ...data } });
  }
  return used;
}
