import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { LinkOptions } from "../../views/page.js";
import type { Call } from "../lifecycle/call.js";
import type { Context, Resolution } from "../declare/context.js";
import type { Action } from "../declare/action.js";
import { Input } from "../lifecycle/input.js";
import { execute, nestedCall, runCall } from "../lifecycle/lifecycle.js";
import { draw, getView } from "../rendering/render.js";
import { linkParams } from "../routing/links.js";
import type { Route } from "../routing/routes.js";
import type { StageResult } from "../lifecycle/stages.js";

export class Forward implements Resolution {
  constructor(
    readonly target: Action | string,
    readonly data: object | undefined,
    readonly status: number | undefined,
  ) {}

  /** Throws if the target does not exist. */
  check({ exchange, action }: Call): void {
    const { routes, views } = exchange.runtime;
    if (typeof this.target !== "string") routes.get(this.target);
    else if (!this.target.startsWith("/") || !routes.match(this.target)) getView(views, this.target, action.file);
  }

  execute(context: Context): StageResult {
    const call = context as Call;
    const { target, data, status } = this;
    const { routes } = call.exchange.runtime;
    if (typeof target !== "string")
      return forwardToAction(call, { action: routes.get(target), params: new Map() }, data);
    const route = target.startsWith("/") ? routes.match(target) : undefined;
    if (route) return forwardToAction(call, route, data);
    // A guard's or an exception handler's page must not depend on the model of the action that it turned away.
    return draw(call, { view: target, data, status, withModel: call.bound !== undefined && !call.hasFailed });
  }
}

/** Shows a view, which sees `form`, the action's model and `data`. */
export function forward(view: string, data?: object, options?: { readonly status?: number }): Resolution;
/** Hands the request to another action, or to its path, with `params` laid over the request's own. */
export function forward(action: Action, options?: Pick<LinkOptions, "event" | "params">): Resolution;
export function forward(target: Action | string, data?: object, options?: { readonly status?: number }): Resolution {
  return new Forward(target, data, options?.status);
}

async function forwardToAction(parent: Call, route: Route, { event, params }: LinkOptions = {}): Promise<undefined> {
  const { action } = route;
  // With no event named, the target shows its view if it has one. It never reads the button meant for the first action.
  const handler =
    event === undefined
      ? action.definition.view
        ? null
        : (action.byMethod.get("GET") ?? action.defaultEvent)
      : action.events.get(event);
  if (handler === undefined) {
    const what =
      event === undefined
        ? `A forward to ${action.file} must name an event.`
        : `"${event}" is not an event of ${action.file}.`;
    const fix = event === undefined ? undefined : didYouMean(event, action.events.keys());
    throw new AwningError("AWN_UNKNOWN_EVENT", what, { file: parent.action.file, fix });
  }

  const { method, query, body, params: own, exact, json } = parent.input;
  const added = linkParams(parent.exchange, action, params);
  const exactNames = [...(exact ?? []), ...added.keys()].map(encodeURIComponent).join(" ");
  const merged = new Map([...own, ...added, ["_exact", [exactNames]]]);
  const rest = json && Object.fromEntries(Object.entries(json).filter(([name]) => !added.has(name)));
  const call = await nestedCall(
    parent,
    new Input(method, route, query, { ...body, params: merged, json: rest }),
    handler,
  );
  parent.exchange.current = call;
  return execute(call, (await runCall(call)) as Resolution);
}
