import type { Call } from "./call.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";
import { Refusal } from "../transport.js";

/** The event that a request asks for, or null for a GET that only shows the view. Throws a Refusal otherwise. */
export function chooseEvent(call: Call): PreparedEvent | null {
  const { action, input } = call;
  const name = input.text("_eventName") || pressedButton(call) || input.path.get(EVENT_PARAM);
  if (name) {
    const event = action.events.get(name);
    if (!event) throw new Refusal(400, "awning.error.unknownEvent", [name]);
    return event.methods.includes(input.method) ? event : refuseMethod(call, event.methods);
  }

  const byMethod = action.byMethod.get(input.isSafe ? "GET" : input.method);
  if (byMethod) return byMethod;
  if (input.isSafe && action.definition.view) return null;
  if (action.defaultEvent?.methods.includes(input.method)) return action.defaultEvent;
  const isAnswerable = [...action.events.values()].some(({ methods }) => methods.includes(input.method));
  if (isAnswerable && !action.defaultEvent) throw new Refusal(400, "awning.error.noEvent");
  return refuseMethod(call, unnamedMethods(action));
}

/** A button is sent in the body or the query. The path names an event only by `{$event}`. */
function pressedButton({ action, input }: Call): string | undefined {
  const { query, body } = input;
  if (!query.size && !body.params.size && !body.json) return undefined;
  const isSent = (name: string): boolean =>
    body.params.has(name) || query.has(name) || (body.json !== undefined && Object.hasOwn(body.json, name));
  const named: string[] = [];
  for (const { name, clickName } of action.events.values()) {
    if (isSent(name) || input.params.has(clickName)) named.push(name);
  }
  // A parameter that is also a field is an answer, and a button only when a post has no other.
  const buttons = named.filter((name) => !action.form.fieldAt(name));
  if (buttons.length > 1) throw new Refusal(400, "awning.error.severalEvents", [buttons.join(", ")]);
  return buttons[0] ?? (input.method === "POST" && !input.path.has(EVENT_PARAM) ? named[0] : undefined);
}

function unnamedMethods(action: PreparedAction): string[] {
  const events = [
    ...action.byMethod.values(),
    ...(action.defaultEvent ? [action.defaultEvent] : action.events.values()),
  ];
  return [
    ...new Set([...(action.definition.view ? ["GET", "HEAD"] : []), ...events.flatMap(({ methods }) => methods)]),
  ];
}

function refuseMethod(call: Call, allowed: readonly string[]): never {
  call.response.header("allow", allowed.join(", "));
  throw new Refusal(405, "refusal.method", [call.input.method]);
}
