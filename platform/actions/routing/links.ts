import { bareName } from "../../forms/names.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { LinkOptions } from "../../views/page.js";
import type { Action } from "../declare/context.js";
import type { Runtime } from "../lifecycle/runtime.js";
import { itemOf, type Reader } from "../../forms/formats.js";
import { fieldPurpose } from "../session/keys.js";
import type { PreparedAction } from "../declare/prepare.js";
import { EVENT_PARAM, fillPattern } from "./url-pattern.js";

type LinkQuery = Map<string, string[]>;

interface LinkScope extends Reader {
  readonly runtime: Runtime;
  readonly head: { readonly base: string };
}

const ELSEWHERE = /^([a-z][a-z\d+.-]*:|[?#])/i;
const UNSAFE_IN_URL = /[^\x21-\x7e]+|["<>\\^`{|}]|%(?![\da-f]{2})/giu;
const EXACT = { exact: true };

const encode = (text: string): string => encodeURIComponent(text.toWellFormed());

/** The address of an action, of a path of this application, or of another site. */
export function linkTo(scope: LinkScope, target: Action | string, options: LinkOptions = {}): string {
  const { routes } = scope.runtime;
  if (typeof target !== "string") return linkToAction(scope, routes.get(target), options);
  const action = routes.find(target);
  if (action) return linkToAction(scope, action, options);
  if (target.startsWith("/")) return linkToPath(scope, target, options);
  if (ELSEWHERE.test(target)) return extend(encodeUrl(target), queryOf(scope, undefined, options), options.anchor);
  return linkToAction(scope, routes.get(target), options);
}

/** As `linkTo`, but without the base path, which only a request knows. */
export function linkOutsideRequest(runtime: Runtime, locale: string, target: string, options: LinkOptions): string {
  return linkTo({ runtime, locale, services: runtime.services, head: { base: "" } }, target, options);
}

/** `inherited` holds finished texts for the parameters that `options` does not mention. */
export function linkToAction(
  scope: LinkScope,
  action: PreparedAction,
  options: LinkOptions,
  inherited?: LinkQuery,
): string {
  const { event } = options;
  if (event !== undefined && !action.events.has(event)) {
    const fix = didYouMean(event, action.events.keys());
    throw new AwningError("AWN_UNKNOWN_EVENT", `"${event}" is not an event of ${action.file}.`, { fix });
  }
  const query = linkParams(scope, action, options.params);
  for (const [name, texts] of inherited ?? []) if (options.params?.[name] === undefined) query.set(name, texts);
  if (event !== undefined) query.set(EVENT_PARAM, [event]);
  const path = fillPattern(action.pattern, query);
  if (event !== undefined && query.delete(EVENT_PARAM)) nameEvent(query, action, event);
  markExact(query, action);
  return extend(scope.head.base + path, query, options.anchor);
}

function linkToPath(scope: LinkScope, target: string, options: LinkOptions): string {
  // To a browser, "//host" is another site.
  const path = withoutBase(scope, encodeUrl(target).replace(/^\/+/, "/"));
  const { routes } = scope.runtime;
  const version = scope.runtime.assetVersion(target);
  // The usual link to a stylesheet or a script.
  if (version && !options.params && !options.event && !options.anchor) return `${scope.head.base}${path}?v=${version}`;
  const action = options.params || options.event ? routes.behind(path) : undefined;
  const query = queryOf(scope, action, options);
  if (action) markExact(query, action);
  if (version) query.set("v", [version]);
  return extend(scope.head.base + path, query, options.anchor);
}

/** An address that `url` made has the base path already. */
function withoutBase({ head: { base }, runtime }: LinkScope, path: string): string {
  const hasBase = base !== "" && path.startsWith(`${base}/`) && !runtime.routes.behind(path);
  return hasBase ? path.slice(base.length) : path;
}

function encodeUrl(url: string): string {
  return url.replace(UNSAFE_IN_URL, encode);
}

function queryOf(scope: LinkScope, action: PreparedAction | undefined, { params, event }: LinkOptions): LinkQuery {
  const query = linkParams(scope, action, params);
  if (event !== undefined) nameEvent(query, action, event);
  return query;
}

/** Values are written in a machine's notation, so that a link means the same in every locale. */
export function linkParams(
  scope: LinkScope,
  action: PreparedAction | undefined,
  params: LinkOptions["params"],
): LinkQuery {
  const { formats, keys } = scope.runtime;
  const query: LinkQuery = new Map();
  for (const name in params) {
    const declared = action?.form.fieldAt(name);
    const field = itemOf(declared);
    const isEncrypted = declared?.options.encrypted || field?.options.encrypted;
    const given = params[name];
    if (declared?.needsParts && given !== null && given !== undefined) {
      for (const [part, text] of formats.inputs(declared, name, given, scope)) query.set(part, [text]);
      continue;
    }
    const texts = (Array.isArray(given) ? (given as unknown[]) : [given])
      .filter((value) => value !== null && value !== undefined)
      .map((value) => formats.offered(field, value, EXACT, scope))
      .map((text) => (isEncrypted ? keys.encrypt(text, fieldPurpose(bareName(name))) : text));
    if (texts.length) query.set(name, texts);
  }
  return query;
}

function nameEvent(query: LinkQuery, action: PreparedAction | undefined, event: string): void {
  if (action?.form.fieldAt(event)) query.set("_eventName", [event]);
  else query.set(event, [""]);
}

function markExact(query: LinkQuery, action: PreparedAction): void {
  const names: string[] = [];
  for (const [name, texts] of query) {
    const field = itemOf(action.form.fieldAt(name));
    if (texts.some((text) => field?.needsExact(text))) names.push(name);
  }
  if (names.length) query.set("_exact", [names.map(encode).join(" ")]);
}

function extend(url: string, query: LinkQuery, anchor: string | undefined): string {
  if (!query.size && !anchor) return url;
  const hash = url.indexOf("#");
  let address = hash < 0 ? url : url.slice(0, hash);
  let joint = address.includes("?") ? "&" : "?";
  for (const [name, texts] of query) {
    for (const text of texts) {
      address += `${joint}${encode(name)}=${encode(text)}`;
      joint = "&";
    }
  }
  if (anchor) return `${address}#${encode(anchor)}`;
  return hash < 0 ? address : address + url.slice(hash);
}
