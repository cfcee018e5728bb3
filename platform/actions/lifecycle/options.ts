// An action's `options`: the choices of a field, which depend on the request.
import {
  choicesFrom,
  choiceTextsOf,
  isOffered,
  type OfferedChoice,
  type OfferedChoices,
} from "../../forms/offered-choices.js";
import type { Values } from "../../forms/form.js";
import { bareName, valueAt } from "../../forms/names.js";
import { AwningError } from "../../support/errors.js";
import { scopedError } from "../../support/message.js";
import { fieldNamed } from "../declare/check.js";
import type { Invocation } from "./invocation.js";

/** Calls the functions for these fields, or for all. */
export async function loadOptions(
  { action, context, scope }: Invocation,
  names?: ReadonlySet<string>,
): Promise<OfferedChoices> {
  const found = new Map<string, OfferedChoice[]>();
  for (const [name, load] of Object.entries(action.definition.options ?? {})) {
    if (names && !names.has(name)) continue;
    const options = await load(context);
    if (!Array.isArray(options)) {
      const fix = "Return a list of { value, label }.";
      throw new AwningError("AWN_BAD_ACTION", `The options of the field "${name}" are not a list.`, {
        file: action.file,
        fix,
      });
    }
    found.set(name, choicesFrom(options, fieldNamed(action.form.fields, name), scope.runtime.formats, scope));
  }
  return found;
}

/**
 * Takes each sent value that is not offered out of the form, and reports it if the event validates. The fields go in the
 * order of their functions, so one that depends on an earlier field never sees a value that was refused.
 */
export async function refuseUnoffered(invocation: Invocation, bound = invocation.bound): Promise<void> {
  const { action, errors, event, scope, form } = invocation;
  for (const field of Object.keys(action.definition.options ?? {})) {
    const inputs = [...(bound?.typed ?? [])].filter(([name]) => bareName(name) === field && !errors.has(name));
    if (!inputs.length) continue;
    const choices = (await loadOptions(invocation, new Set([field]))).get(field) ?? [];
    for (const [name, typed] of inputs) {
      const valueTexts = (): string[] =>
        choiceTextsOf(valueAt(form, name), action.form.fieldAt(name), scope.runtime.formats, scope);
      if (isOffered(choices, typed, valueTexts)) continue;
      restoreStartingValue(invocation, name);
      if (event?.validate && bound === invocation.bound) errors.add(name, scopedError("awning.wizard", "notOffered"));
    }
  }
}

/** A row that the post added has no starting value, so its field is left empty. */
function restoreStartingValue({ action, form, start }: Invocation, name: string): void {
  const [, parent = "", key = name] = /^(?:(.*)\.)?([^.[]+)(?:\[[^\]]*\])*$/.exec(name) ?? [];
  const holder = (parent ? valueAt(form, parent) : form) as Values;
  const path = parent ? `${parent}.${key}` : key;
  holder[key] = valueAt(action.form.blank(start), path) ?? (action.form.fieldAt(path)?.kind === "list" ? [] : null);
}
