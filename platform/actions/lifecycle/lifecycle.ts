import { andThen, isPromise, type MaybePromise } from "../../support/maybe-promise.js";
import { AwningError } from "../../support/errors.js";
import { admit } from "./admission.js";
import { loadAndBind } from "./binding.js";
import { Call } from "./call.js";
import { chooseEvent } from "./choose-event.js";
import { isResolution, type Resolution } from "../declare/context.js";
import { handleEvent } from "./handling.js";
import type { Input } from "./input.js";
import { findReceipt, receiptKey } from "./once.js";
import type { PreparedEvent } from "../declare/prepare.js";
import { sourcePage } from "../resolutions/source-page.js";
import { runStage, type StageResult } from "./stages.js";

type Step = (call: Call) => StageResult;

const MOST_NESTED_CALLS = 10;

/** Runs steps in turn until one gives a resolution. It makes no promise unless a step does. */
function firstResolution(call: Call, steps: readonly Step[], from = 0): StageResult {
  for (let index = from; index < steps.length; index++) {
    const result = (steps[index] as Step)(call);
    if (isPromise(result)) return result.then((resolution) => resolution ?? firstResolution(call, steps, index + 1));
    if (result) return result;
  }
  return undefined;
}

function resolveHandler(call: Call): undefined {
  // A forward has chosen already, and a held post is only shown.
  if (!call.isEventKnown) call.handler = call.isHeld ? null : chooseEvent(call);
}

/** A repeated post must be answered before validation, which the first post's own effect could now fail. */
function answerRepeat(call: Call): StageResult {
  return receiptKey(call)?.then((key) => findReceipt(call, key));
}

function runChecks(call: Call): StageResult {
  const steps = (call.handler as PreparedEvent).checks.map(({ always, run }): Step => () => {
    if (call.errors.size && !always) return undefined;
    return andThen(run(call), (result) => (isResolution(result) ? result : undefined));
  });
  return firstResolution(call, steps);
}

function stopOnErrors(call: Call): StageResult {
  // Even an event that does not validate must not go on as if a dropped file had never been sent.
  const mustBeValid = call.handler?.validate || (call.handler?.bind && call.input.body.passedLimit !== undefined);
  if (!mustBeValid || !call.errors.size) return undefined;
  // An equal post may have finished while this one was being checked.
  return andThen(answerRepeat(call), (earlier) => earlier ?? answerErrors(call));
}

function answerErrors(call: Call): StageResult {
  return andThen(call.action.definition.onErrors?.(call), (result) => {
    if (isResolution(result)) return result;
    return call.errors.size ? sourcePage() : undefined;
  });
}

const UP_TO_BINDING: readonly Step[] = [
  (call) => runStage(call, "actionResolution"),
  (call) => runStage(call, "handlerResolution", resolveHandler),
  answerRepeat,
  (call) => runStage(call, "binding", loadAndBind),
];

const UP_TO_HANDLING: readonly Step[] = [
  ...UP_TO_BINDING,
  (call) => (call.handler?.validate ? runStage(call, "customValidation", runChecks) : undefined),
  stopOnErrors,
  handleEvent,
];

const UP_TO_DRAWING: readonly Step[] = [...UP_TO_BINDING, (call) => admit(call, { askInterceptors: true })];

/** Takes a call through its guards and binding, as far as is needed to draw its page. No event is handled. */
export function prepareCall(call: Call): StageResult {
  return firstResolution(call, UP_TO_DRAWING);
}

/** Takes a call from actionResolution to eventHandling. */
export function runCall(call: Call): StageResult {
  return firstResolution(call, UP_TO_HANDLING);
}

/** A call of another action within the same request. It passes through that action's own interceptors. */
export function nestedCall(parent: Call, input: Input, handler: PreparedEvent | null | undefined): MaybePromise<Call> {
  if (parent.depth >= MOST_NESTED_CALLS) {
    const what = `More than ${MOST_NESTED_CALLS} actions forwarded to one another in one request.`;
    throw new AwningError("AWN_BAD_RESOLUTION", what, { file: parent.action.file, fix: "Break the circle." });
  }
  const call = new Call(parent.exchange, input.route.action, input, parent.depth + 1);
  call.handler = handler;
  return andThen(extendContext(call), () => call);
}

export function extendContext(call: Call): MaybePromise<unknown> {
  const { contextFactories } = call.exchange.runtime;
  if (!contextFactories.length) return undefined;
  const steps = contextFactories.map(
    (factory): Step =>
      () =>
        andThen(factory.create(call), (extras) => {
          const properties = Object.getOwnPropertyDescriptors(extras);
          const taken = Object.keys(properties).find((name) => name in call);
          if (taken === undefined) {
            Object.defineProperties(call, properties);
            return void Object.defineProperties((call.extras ??= {}), properties);
          }
          const what = `The context factory "${factory.name}" adds "${taken}", which the context has already.`;
          throw new AwningError("AWN_BAD_EXTENSION", what, { fix: "Choose another name." });
        }),
  );
  return firstResolution(call, steps);
}

/** Executes a resolution, and any that it hands on to. */
export function execute(call: Call, resolution: Resolution): MaybePromise<undefined> {
  return andThen(resolution.execute(call), (next) => (isResolution(next) ? execute(call, next) : undefined));
}
