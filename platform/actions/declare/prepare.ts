import type { Fields } from "../../forms/field.js";
import type { FormSetup, PreparedForm } from "../../forms/form.js";
import { prepareForm } from "../../forms/prepare.js";
import type { Scopes } from "../../i18n/translator.js";
import { interned } from "../../support/interned.js";
import { merged } from "../../support/merged.js";
import { AwningError } from "../../support/errors.js";
import type { Call } from "../lifecycle/call.js";
import type { Chains, StageChains } from "./chains.js";
import { checkDefinition, listOf } from "./check-definition.js";
import { checkFields } from "./check-fields.js";
import type { ActionInfo, Context, EventInfo, Meta, Outcome, Resolution } from "./context.js";
import type { Action, ActionDefinition, Check, EventDefinition } from "./action.js";
import type { Interceptor } from "./extensions.js";
import { isOn } from "./hooks.js";
import { defaultUrl } from "../routing/default-url.js";
import { parseUrlPattern, type UrlPattern } from "../routing/url-pattern.js";

/** An action as discovery found it. */
export interface FoundAction {
  readonly action: Action;
  /** Its path in its folder, without the ending. */
  readonly name: string;
  readonly file: string;
  /** For a wizard, which draws its own pages: replaces the return to the source page and the view of a held post. */
  readonly redraw?: (call: Call) => Outcome;
  /** For a wizard: the fields that this call posts to. */
  readonly formOf?: (call: Call) => PreparedForm | undefined;
  /** For a wizard: whether this call's handler does only the platform's own short work, and may share its commit. */
  readonly sharesCommit?: (call: Call) => boolean;
}

export interface PreparedCheck {
  readonly always: boolean;
  run(context: Context): unknown;
}

export interface PreparedEvent extends EventInfo {
  /** An image button sends the point that was clicked, under this name. */
  readonly clickName: string;
  readonly bind: boolean;
  readonly validate: boolean;
  readonly once: boolean;
  readonly transaction: boolean;
  readonly meta: Meta;
  readonly checks: readonly PreparedCheck[];
  handle(context: Context): Outcome | Promise<Resolution>;
}

export interface PreparedAction extends ActionInfo {
  readonly declared: Action;
  readonly definition: ActionDefinition;
  readonly file: string;
  readonly pattern: UrlPattern;
  readonly scopes: Scopes;
  readonly form: PreparedForm;
  readonly events: ReadonlyMap<string, PreparedEvent>;
  readonly defaultEvent: PreparedEvent | undefined;
  /** The event that each method reaches when the request names none. */
  readonly byMethod: ReadonlyMap<string, PreparedEvent>;
  readonly hasOnceEvent: boolean;
  readonly chains: StageChains;
  /** The chain of eventHandling, without the hooks. */
  readonly interceptorsOfHandling: readonly Interceptor[];
  readonly redraw: FoundAction["redraw"];
  readonly sharesCommit: FoundAction["sharesCommit"];
  formOf(call: Call): PreparedForm;
}

export interface ActionSetup {
  readonly forms: Omit<FormSetup, "placeOf">;
  readonly interceptors: readonly Interceptor[];
  readonly chains: Chains;
}

const NO_EVENTS: ReadonlyMap<string, PreparedEvent> = new Map();

export function prepareAction(found: FoundAction, setup: ActionSetup): PreparedAction {
  const { file, action: declared } = found;
  const { definition } = declared;
  checkDefinition(definition, file);

  const name = interned(definition.name ?? found.name);
  const url = definition.url ?? defaultUrl(found.name);
  const form = prepareForm(definition.fields ?? {}, merged(setup.forms, { placeOf: () => ({ file }) }));
  const events = new Map<string, PreparedEvent>();
  for (const [key, event] of Object.entries(definition.events ?? {})) {
    events.set(key, prepareEvent(key, event, definition));
  }
  checkFields(form.fields, [...events.keys()], file);
  const defaultName = definition.defaultEvent ?? (events.size === 1 ? [...events.keys()][0] : undefined);

  const info: ActionInfo = {
    name,
    url,
    events,
    meta: definition.meta ?? {},
    cache: definition.cache,
    jsonSchema: (event = defaultName) => form.jsonSchema(event ?? null),
  };
  const applying = setup.interceptors
    .filter((interceptor) => !interceptor.appliesTo || interceptor.appliesTo(info))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const interceptorsOfHandling = setup.chains.of({}, applying).eventHandling;
  return Object.freeze({
    declared,
    // As the first member, it would give each action a hidden class of its own.
    ...info,
    events,
    definition,
    file,
    form,
    pattern: parseUrlPattern(url, { file }),
    scopes: [...new Set([name, name.slice(name.lastIndexOf("/") + 1), url])],
    defaultEvent: defaultName === undefined ? undefined : events.get(defaultName),
    byMethod: eventsByMethod(definition, events, file),
    hasOnceEvent: [...events.values()].some(({ once }) => once),
    chains: setup.chains.of(definition, applying),
    interceptorsOfHandling,
    redraw: found.redraw,
    sharesCommit: interceptorsOfHandling.length ? undefined : found.sharesCommit,
    formOf: (call: Call) => found.formOf?.(call) ?? form,
  });
}

function prepareEvent(name: string, declared: EventDefinition<Fields>, action: ActionDefinition): PreparedEvent {
  const event = typeof declared === "function" ? { handle: declared } : declared;
  const bind = event.bind !== false;
  const methods = new Set<string>(listOf(event.method ?? "POST"));
  if (event.get) methods.add("GET");
  if (methods.has("GET")) methods.add("HEAD");
  return {
    name,
    clickName: interned(`${name}.x`),
    bind,
    validate: bind && event.validate !== false,
    methods: [...methods],
    once: event.once ?? false,
    transaction: event.transaction ?? true,
    cache: event.cache,
    meta: merged(action.meta, event.meta),
    checks: checksFor(name, [...listOf(action.check), ...listOf("check" in event ? event.check : undefined)]),
    handle: event.handle,
  };
}

function checksFor(event: string, checks: readonly Check<Fields>[]): PreparedCheck[] {
  return checks
    .map((check) => (typeof check === "function" ? { run: check } : check))
    .filter((check) => isOn(check.on, event))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
    .map(({ run, always }) => ({ run, always: always ?? false }));
}

function eventsByMethod(
  definition: ActionDefinition,
  events: ReadonlyMap<string, PreparedEvent>,
  file: string,
): ReadonlyMap<string, PreparedEvent> {
  const byMethod = new Map<string, PreparedEvent>();
  for (const [name, event] of Object.entries(definition.events ?? {})) {
    for (const method of typeof event === "function" ? [] : listOf(event.method)) {
      const rival = byMethod.get(method);
      if (rival) {
        const what = `The events "${rival.name}" and "${name}" both claim the method ${method}.`;
        throw new AwningError("AWN_BAD_ACTION", what, { file, fix: "Remove method from one, and reach it by name." });
      }
      byMethod.set(method, events.get(name) as PreparedEvent);
    }
  }
  return byMethod.size ? byMethod : NO_EVENTS;
}
