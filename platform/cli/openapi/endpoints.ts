import { type PreparedAction, type PreparedEvent, type Routes, EVENT_PARAM, fillPattern } from "../../actions/index.js";
import { hasFallback, inputsOf } from "./inputs.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

/** One thing that a request may ask for. */
export interface EventChoice {
  /** Null shows the view. */
  readonly event: PreparedEvent | null;
  /** Whether the request must say `_eventName` to get it. */
  readonly mustBeNamed: boolean;
}

/** One method on one path: what OpenAPI calls an operation. */
export interface Endpoint {
  readonly action: PreparedAction;
  readonly method: string;
  readonly path: string;
  /** The parameters in the path. */
  readonly slots: readonly string[];
  readonly choices: readonly EventChoice[];
}

/** A path may stop before any slot, but OpenAPI has no optional ones, so each length is a path of its own. */
export function endpointsOf(action: PreparedAction, routes: Routes): Endpoint[] {
  const names = action.pattern.slots.map(({ name }) => name);
  const lengths = Array.from({ length: names.length + 1 }, (_, dropped) => names.length - dropped);
  return lengths.flatMap((length) =>
    METHODS.flatMap((method) => {
      const [given, left] = [names.slice(0, length), names.slice(length)];
      const slots = given.filter((name) => name !== EVENT_PARAM);
      const choices = choicesOf(action, method).filter(({ event }) => mayLeaveOut(left, action, event));
      return groupsOf(choices, given, left).flatMap((group) => {
        const event = group[0]?.event?.name;
        // A shorter path may be another action's.
        if (routes.match(pathOf(action, given, event, () => "1"))?.action !== action) return [];
        return [{ action, method, slots, choices: group, path: pathOf(action, given, event, (name) => `{${name}}`) }];
      });
    }),
  );
}

function choicesOf({ events, byMethod, definition, defaultEvent }: PreparedAction, method: string): EventChoice[] {
  const unnamed = byMethod.get(method) ?? (method === "GET" && definition.view ? null : defaultEvent);
  const answering = [...events.values()].filter(({ methods }) => methods.includes(method));
  return [...(unnamed === null ? [null] : []), ...answering].map((event) => ({
    event,
    mustBeNamed: event !== unnamed,
  }));
}

function mayLeaveOut(names: readonly string[], action: PreparedAction, event: PreparedEvent | null): boolean {
  const required = inputsOf(action, event).filter(({ isRequired }) => isRequired);
  return !required.some(({ name }) => names.includes(name) && !hasFallback(action, name));
}

/** The choices that share a path. */
function groupsOf(choices: readonly EventChoice[], given: readonly string[], left: readonly string[]): EventChoice[][] {
  if (given.includes(EVENT_PARAM))
    return choices.flatMap(({ event }) => (event ? [[{ event, mustBeNamed: false }]] : []));
  const shared = choices.filter(({ mustBeNamed }) => !mustBeNamed || left[0] !== EVENT_PARAM);
  return shared.length > 0 ? [shared] : [];
}

function pathOf(
  { pattern }: PreparedAction,
  given: readonly string[],
  event: string | undefined,
  write: (name: string) => string,
): string {
  // A mark that no literal holds and that filling does not escape.
  const markOf = (index: number): string => `\0${index}\0`;
  const values = new Map(
    given.map((name, index) => [name, [name === EVENT_PARAM ? (event as string) : markOf(index)]]),
  );
  const slots = pattern.slots.map((slot) => ({ ...slot, fallback: undefined }));
  return fillPattern({ ...pattern, slots }, values).replace(/%00(\d+)%00/g, (_, index) =>
    write(given[index] as string),
  );
}
