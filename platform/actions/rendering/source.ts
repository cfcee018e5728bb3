import type { Call } from "../lifecycle/call.js";
import { Input, NO_BODY } from "../lifecycle/input.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";

/** The page that a form was drawn on. */
export interface Source {
  /** As the form sent it. */
  readonly token: string;
  readonly view: string;
  readonly owner: PreparedAction;
  /** The event that drew it, whose `meta` may have guarded it. */
  readonly event: PreparedEvent | null;
  /** The locale in which its inputs were written. */
  readonly locale: string;
  readonly rawPath: string;
  readonly query: readonly (readonly [string, readonly string[]])[];
}

type Payload = [
  view: string,
  owner: string,
  event: string | null,
  locale: string,
  rawPath: string,
  query: Source["query"],
];

const PURPOSE = "source-page";

export function signSource(call: Call, view: string, locale: string): string {
  const { head, runtime } = call.exchange;
  // A page that a post to its own action drew is still the page that was first asked for.
  const earlier = call.source?.owner === call.action ? call.source : undefined;
  if (earlier?.view === view && earlier.locale === locale) return earlier.token;
  const rawPath = earlier?.rawPath ?? call.input.rawPath ?? head.rawPath;
  const event = earlier?.view === view ? (earlier.event?.name ?? null) : call.event;
  const payload: Payload = [view, call.action.name, event, locale, rawPath, earlier?.query ?? [...call.input.query]];
  return runtime.keys.sign(JSON.stringify(payload), PURPOSE);
}

/** Undefined when the token is missing or changed, or names what a deploy has since removed. */
export function readSource(call: Call): Source | undefined {
  const token = call.input.text("_sourcePage");
  if (token === undefined) return undefined;
  const { keys, routes, views, config } = call.exchange.runtime;
  const text = keys.verify(token, PURPOSE);
  if (text === undefined) return undefined;
  const [view, ownerName, eventName, locale, rawPath, query] = JSON.parse(text) as Payload;
  const owner = routes.find(ownerName);
  if (!owner || !views.find(view)) return undefined;
  const event = owner.events.get(eventName ?? "") ?? null;
  return { token, view, owner, event, locale: config.locales.includes(locale) ? locale : call.locale, rawPath, query };
}

/** The GET that would show the source page. */
export function inputOf(call: Call, { owner, rawPath, query }: Source): Input {
  const route = call.exchange.runtime.routes.match(rawPath);
  const params = route?.action === owner ? route.params : new Map<string, string>();
  return new Input("GET", { action: owner, params }, new Map(query), NO_BODY, rawPath);
}
