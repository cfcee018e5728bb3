import { isDeepStrictEqual } from "node:util";
import type { Fields } from "../../forms/field.js";
import type { FormSetup, PreparedForm } from "../../forms/form.js";
import { prepareForm } from "../../forms/prepare.js";
import { isStandardSchema, schemaCheck } from "../../forms/standard-schema.js";
import type { Scopes } from "../../i18n/translator.js";
import { AwningError } from "../../support/errors.js";
import { defaultUrl, parseUrlPattern, type UrlPattern } from "../routing/url-pattern.js";
import type { ActionDefinition, Check, DeclaredAction, DynamicForm, EventDefinition } from "./action.js";
import { checkDefinition, checkFields, checkOptionNames, listOf } from "./check.js";
import {
  type Action,
  type ActionInfo,
  type Context,
  type EventInfo,
  type Meta,
  type Outcome,
  type Stage,
  STAGES,
} from "./context.js";
import type { Interceptor } from "./extensions.js";

/** An action as discovery found it. */
export interface FoundAction {
  readonly action: Action;
  /** Its path in its folder, without the ending. */
  readonly name: string;
  readonly file: string;
}

export interface EventCheck {
  readonly always: boolean;
  run(context: Context): unknown;
}

export interface PreparedHook {
  readonly on?: string | readonly string[];
  run(context: Context): Outcome;
}

/** What runs around one stage. The hooks run inside the interceptors, so that guards come first. */
export interface PreparedStage {
  /** Outermost first. */
  readonly interceptors: readonly Interceptor[];
  readonly before: readonly PreparedHook[];
  readonly after: readonly PreparedHook[];
}

export interface PreparedEvent extends EventInfo {
  readonly bind: boolean;
  readonly validate: boolean;
  readonly once: boolean;
  readonly transaction: boolean;
  readonly meta: Meta;
  readonly checks: readonly EventCheck[];
  handle(context: Context): Outcome;
}

export interface PreparedAction extends ActionInfo {
  readonly declared: Action;
  readonly definition: ActionDefinition;
  readonly file: string;
  readonly pattern: UrlPattern;
  readonly scopes: Scopes;
  readonly form: PreparedForm;
  readonly dynamicForm: DynamicForm | undefined;
  readonly events: ReadonlyMap<string, PreparedEvent>;
  readonly defaultEvent: PreparedEvent | undefined;
  /** The event that each method reaches when the request names none. */
  readonly byMethod: ReadonlyMap<string, PreparedEvent>;
  readonly hasOnceEvent: boolean;
  readonly stages: Readonly<Record<Stage, PreparedStage>>;
}

export interface ActionSetup {
  readonly forms: Omit<FormSetup, "placeOf">;
  readonly interceptors: readonly Interceptor[];
}

export function prepareAction(found: FoundAction, setup: ActionSetup): PreparedAction {
  const { file, action: declared } = found;
  const { definition, dynamicForm } = declared as DeclaredAction;
  checkDefinition(definition, file);

  const name = definition.name ?? found.name;
  const url = definition.url ?? defaultUrl(found.name);
  const form = prepareForm(definition.fields ?? {}, { ...setup.forms, placeOf: () => ({ file }) });
  const events = new Map<string, PreparedEvent>();
  for (const [key, event] of Object.entries(definition.events ?? {})) {
    events.set(key, prepareEvent(key, event, definition, form));
  }
  checkFields(form.fields, [...events.keys()], file);
  checkOptionNames(definition, form.fields, file);
  const defaultName = definition.defaultEvent ?? (events.size === 1 ? [...events.keys()][0] : undefined);

  const info: ActionInfo = {
    name,
    url,
    events,
    meta: definition.meta ?? {},
    cache: definition.cache,
    jsonSchema: (event = defaultName) => form.jsonSchema(event ?? null),
  };
  const interceptors = setup.interceptors
    .flatMap((interceptor) => applied(interceptor, info, events) ?? [])
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  return Object.freeze({
    declared,
    definition,
    file,
    ...info,
    events,
    form,
    dynamicForm,
    pattern: parseUrlPattern(url, { file }),
    scopes: [...new Set([name, name.slice(name.lastIndexOf("/") + 1), url])],
    defaultEvent: defaultName === undefined ? undefined : events.get(defaultName),
    byMethod: eventsByMethod(definition, events, file),
    hasOnceEvent: [...events.values()].some(({ once }) => once),
    stages: prepareStages(definition, interceptors),
  });
}

/** Whether a list of events, or of `!event` exclusions, covers `event`. No list covers them all. */
export function isOn(on: string | readonly string[] | undefined, event: string | null): boolean {
  const entries = listOf(on);
  if (entries.includes(`!${event}`)) return false;
  return entries.every((entry) => entry.startsWith("!")) || (event !== null && entries.includes(event));
}

/** An interceptor that passes an action over may still want an event whose `meta` differs. It then runs for that alone. */
function applied(
  interceptor: Interceptor,
  action: ActionInfo,
  events: PreparedAction["events"],
): Interceptor | undefined {
  if (!interceptor.appliesTo || interceptor.appliesTo(action)) return interceptor;
  const wanted = [...events.values()]
    .map(({ meta }) => meta)
    .filter((meta) => !isDeepStrictEqual(meta, action.meta) && interceptor.appliesTo?.({ ...action, meta }));
  if (!wanted.length) return undefined;
  return {
    ...interceptor,
    intercept: (context, proceed) =>
      wanted.includes(context.meta) ? interceptor.intercept(context, proceed) : proceed(),
  };
}

function prepareStages(definition: ActionDefinition, interceptors: readonly Interceptor[]): PreparedAction["stages"] {
  const prepare = (stage: Stage): PreparedStage => ({
    interceptors: interceptors.filter(({ stages }) => stages.includes(stage)),
    before: hooksAt(stage, definition.before),
    after: hooksAt(stage, definition.after),
  });
  return Object.fromEntries(STAGES.map((stage) => [stage, prepare(stage)])) as Record<Stage, PreparedStage>;
}

function hooksAt(stage: Stage, hooks: ActionDefinition["before"]): PreparedHook[] {
  return listOf(hooks).flatMap((hook) => {
    if (typeof hook === "function") return stage === "eventHandling" ? [{ run: hook }] : [];
    if (hook.run) return listOf(hook.stages ?? "eventHandling").includes(stage) ? [hook] : [];
    return hook[stage] ? [{ run: hook[stage] }] : [];
  });
}

function prepareEvent(
  name: string,
  declared: EventDefinition<Fields>,
  action: ActionDefinition,
  form: PreparedForm,
): PreparedEvent {
  const event = typeof declared === "function" ? { handle: declared } : declared;
  const bind = event.bind !== false;
  const methods = new Set<string>(listOf(event.method ?? "POST"));
  if (event.get) methods.add("GET");
  if (methods.has("GET")) methods.add("HEAD");
  return {
    name,
    bind,
    validate: bind && event.validate !== false,
    methods: [...methods],
    once: event.once ?? false,
    transaction: event.transaction ?? true,
    cache: event.cache,
    meta: { ...action.meta, ...event.meta },
    checks: checksFor(name, form, [...listOf(action.check), ...listOf("check" in event ? event.check : undefined)]),
    handle: event.handle,
  };
}

function checksFor(event: string, { fields }: PreparedForm, checks: readonly Check<Fields>[]): EventCheck[] {
  return checks
    .map((check) => (typeof check === "function" || isStandardSchema(check) ? { run: check } : check))
    .filter((check) => isOn(check.on, event))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
    .map(({ run, always }) => ({
      run: isStandardSchema(run) ? schemaCheck(run, fields) : run,
      always: always ?? false,
    }));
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
  return byMethod;
}
