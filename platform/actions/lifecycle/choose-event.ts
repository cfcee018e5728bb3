import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";
import { Refusal } from "../transport.js";
import type { Invocation } from "./invocation.js";
import { rowButtonOf } from "./rows.js";

class MethodRefusal extends Refusal {
  constructor(
    method: string,
    readonly allowed: readonly string[],
  ) {
    super(405, "refusal.method", [method]);
  }
}

/** The event that a request asks for, or null when it only shows a page. Throws a Refusal otherwise. */
export function chooseEvent(invocation: Invocation): PreparedEvent | null {
  try {
    return findEvent(invocation);
  } catch (error) {
    if (error instanceof MethodRefusal) invocation.scope.response.header("allow", error.allowed.join(", "));
    throw error;
  }
}

/** The event that is going to run, for a guard that comes before the choice. Null when none will. */
export function upcomingEvent(invocation: Invocation): PreparedEvent | null {
  if (invocation.event !== undefined) return invocation.event;
  try {
    return findEvent(invocation);
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

function findEvent(invocation: Invocation): PreparedEvent | null {
  const { action, input } = invocation;
  if (invocation.isHeld || invocation.isLanguageSwitch || input.body.cutShort || rowButtonOf(invocation)) return null;
  const name = input.text("_eventName") || pressedButton(invocation) || input.path.get(EVENT_PARAM);
  if (name) {
    const event = action.events.get(name);
    if (!event) throw new Refusal(400, "awning.error.unknownEvent", [name]);
    if (!event.methods.includes(input.method)) throw new MethodRefusal(input.method, event.methods);
    return event;
  }

  const byMethod = action.byMethod.get(input.isSafe ? "GET" : input.method);
  if (byMethod) return byMethod;
  if (input.isSafe && action.definition.view) return null;
  if (action.defaultEvent?.methods.includes(input.method)) return action.defaultEvent;
  const isAnswerable = [...action.events.values()].some(({ methods }) => methods.includes(input.method));
  if (isAnswerable && !action.defaultEvent) throw new Refusal(400, "awning.error.noEvent");
  throw new MethodRefusal(input.method, unnamedMethods(action));
}

/** A button is sent in the body or the query. The path names an event only by `{$event}`. */
function pressedButton({ action, input }: Invocation): string | undefined {
  const { query, body } = input;
  const isSent = (name: string): boolean =>
    body.params.has(name) || query.has(name) || (body.json !== undefined && Object.hasOwn(body.json, name));
  const named: string[] = [];
  for (const name of action.events.keys()) {
    input.checkReadable(name);
    // An image button sends the point that was clicked in place of its name.
    if (isSent(name) || input.params.has(`${name}.x`)) named.push(name);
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
