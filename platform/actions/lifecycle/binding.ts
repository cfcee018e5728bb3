import { Errors } from "../../forms/errors.js";
import type { BindOptions, Bound, Values } from "../../forms/form.js";
import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
import { scopedError } from "../../support/message.js";
import type { Call } from "./call.js";
import { isResolution } from "../declare/context.js";
import { withKeptFiles } from "../session/kept-files.js";
import { recallForm } from "../session/session-form.js";
import type { StageResult } from "./stages.js";
import { Refusal } from "../transport.js";

const NOTHING_TYPED = { typed: new Map(), exact: new Set<string>(), files: new Map() };

/** The binding stage: starting values, then the input over them. */
export function loadAndBind(call: Call): StageResult {
  return andThen(load(call), (loaded) => {
    if (isResolution(loaded)) return loaded;
    const values = (loaded ?? undefined) as Values | undefined;
    return andThen(call.action.definition.scope === "session" ? recallForm(call, values) : values, (start) => {
      call.start = start;
      return andThen(bind(call), (bound) => {
        call.bound = bound;
        call.form = bound.values;
        return undefined;
      });
    });
  });
}

export function bindOptions(call: Call, options: Partial<BindOptions> = {}): BindOptions {
  return {
    locale: call.inputLocale,
    timeZone: call.config.timeZone,
    services: call.services,
    event: call.event,
    validate: call.handler?.validate ?? false,
    start: call.start,
    errors: call.errors,
    ...options,
  };
}

function load(call: Call): MaybePromise<object | null | undefined> {
  const { definition, form } = call.action;
  if (!definition.load) return undefined;
  // The same parameters are bound again afterwards, and report their errors then.
  const quietly = bindOptions(call, { validate: false, errors: new Errors() });
  return andThen(form.bind(call.input, quietly), ({ values }) => {
    call.form = values;
    return definition.load?.(call);
  });
}

function bind(call: Call): MaybePromise<Bound> {
  const { form } = call.action;
  if (call.handler?.bind === false) return { values: form.blank(call.start), ...NOTHING_TYPED };
  if (call.input.body.kind === "other") throw new Refusal(415, "refusal.mediaType");
  const binding = andThen(withKeptFiles(call), (input) => form.bind(input, bindOptions(call)));
  const { passedLimit } = call.input.body;
  if (passedLimit === undefined) return binding;
  return andThen(binding, (bound) => {
    // The file that was too big may not be a declared one.
    const tooBig = scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: passedLimit });
    if (!call.errors.size) call.errors.addGlobal(tooBig);
    return bound;
  });
}
