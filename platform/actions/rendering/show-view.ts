// Loads all that a view needs before it is rendered, because a view does no I/O.
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { View } from "../../views/views.js";
import { isResolution } from "../declare/context.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import type { ForwardOptions, Invocation } from "../lifecycle/invocation.js";
import { invokeNested, prepareToRender, runAction } from "../lifecycle/lifecycle.js";
import { loadOptions } from "../lifecycle/options.js";
import type { StageResult } from "../lifecycle/stages.js";
import { Forward } from "../resolutions/forward.js";
import { type PostedForm, type UsedAction, usedKey } from "./page.js";
import { getView, render } from "./render.js";

export interface ViewRequest extends ForwardOptions {
  readonly view: string;
  /** Whether the owner's `model`, `views` and `options` run. */
  readonly withModel: boolean;
  readonly posted?: PostedForm;
}

/** Renders a view into the reply. A `model` may answer with a resolution instead. */
export async function showView(owner: Invocation, request: ViewRequest): StageResult {
  const { action, scope } = owner;
  const view = getView(scope.runtime.views, request.view, action.file);
  const data = request.withModel ? await loadViewData(owner, view) : undefined;
  if (isResolution(data)) return data;
  const used = view.uses.length ? await runUsedActions(owner, view) : undefined;
  const { posted } = request;
  // The posted form's state was made before its own action's choices were loaded.
  const withChoices =
    posted?.action === action ? { action, state: { ...posted.state, offered: owner.offered } } : posted;
  render(owner, view, { ...data, ...request.data }, withChoices, used, request.fragment);
  if (request.status !== undefined) scope.reply.status = request.status;
  return undefined;
}

/** The variables from the action's `options`, its `model` and the view's own loader. A later one wins. */
async function loadViewData(invocation: Invocation, view?: View): Promise<object> {
  const { context, action } = invocation;
  const { definition } = action;
  const model = await definition.model?.(context);
  if (isResolution(model)) return model;
  const load =
    view && definition.views && Object.hasOwn(definition.views, view.name) ? definition.views[view.name] : undefined;
  const own = await load?.(context);
  if (isResolution(own)) return own;
  if (!definition.options) return { model, ...model, ...own };
  invocation.offered = await loadOptions(invocation);
  return { options: Object.fromEntries(invocation.offered), model, ...model, ...own };
}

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
async function runUsedActions(owner: Invocation, view: View): Promise<Map<string, UsedAction>> {
  const used = new Map<string, UsedAction>();
  for (const use of view.uses) {
    const key = usedKey(use.action, use.event);
    if (used.has(key)) continue;
    const action = owner.scope.runtime.routes.get(use.action);
    const event = usedEvent(action, use.event, view.file);
    const input = owner.input.withoutBody().with({ route: { action, params: new Map() }, rawPath: undefined });
    const invocation = await invokeNested(owner, input, event);
    const resolution = await (event ? runAction(invocation) : prepareToRender(invocation));
    const isAllowed = invocation.bound !== undefined && (!resolution || resolution instanceof Forward);
    if (!isAllowed) continue;
    const data = await loadViewData(invocation);
    if (isResolution(data)) continue;
    used.set(key, { invocation, data: { form: invocation.form, ...data, ...resolution?.options.data } });
  }
  return used;
}
