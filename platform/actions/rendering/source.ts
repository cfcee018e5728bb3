// The `_sourcePage` token, by which a post names the page that its form was on.
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import { Input } from "../lifecycle/input.js";
import type { RequestScope } from "../lifecycle/request-scope.js";

/** The page that a form was rendered on. */
export interface Source {
  /** As the form sent it. */
  readonly token: string;
  readonly view: string;
  readonly owner: PreparedAction;
  /** The event that rendered it, whose `meta` may have guarded it. */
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

export function signSource({ runtime }: RequestScope, source: Omit<Source, "token">): string {
  const { view, owner, event, locale, rawPath, query } = source;
  const payload: Payload = [view, owner.name, event?.name ?? null, locale, rawPath, query];
  return runtime.keys.sign(JSON.stringify(payload), PURPOSE);
}

/** Undefined when the token is missing or changed, or names what a deploy has since removed. */
export function readSource(scope: RequestScope, input: Input): Source | undefined {
  const token = input.text("_sourcePage");
  if (token === undefined) return undefined;
  const { keys, routes, views, config } = scope.runtime;
  const text = keys.verify(token, PURPOSE);
  if (text === undefined) return undefined;
  const [view, ownerName, eventName, locale, rawPath, query] = JSON.parse(text) as Payload;
  const owner = routes.find(ownerName);
  if (!owner || !views.find(view)) return undefined;
  const event = owner.events.get(eventName ?? "") ?? null;
  return { token, view, owner, event, locale: config.locales.includes(locale) ? locale : scope.locale, rawPath, query };
}

/** The GET that would show the source page. */
export function inputOfSource(scope: RequestScope, { owner, rawPath, query }: Source): Input {
  const route = scope.runtime.routes.match(rawPath);
  const params = route?.action === owner ? route.params : new Map<string, string>();
  return new Input({ route: { action: owner, params }, query: new Map(query), rawPath });
}
