import { type ControllerRequest, StoredUpload, fieldPurpose } from "../../actions/controller.js";
import { itemOf } from "../../forms/formats.js";
import { Errors, type FormError } from "../../forms/errors.js";
import { conditionScope } from "../../forms/expressions.js";
import type { Bound, Values } from "../../forms/form.js";
import type { FormInput, Param } from "../../forms/input.js";
import { bareName } from "../../forms/names.js";
import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
import type { Step } from "../wizard.js";
import { askedValues, rootOf } from "./answers.js";
import type { Entry } from "./progress.js";

/** A step's form, bound. */
export interface Reading {
  readonly bound: Bound;
  readonly locale: string;
  /** Of the fields that are asked, as are the errors. */
  readonly values: Values;
  readonly errors: Errors;
}

export interface Occasion {
  readonly request: ControllerRequest;
  readonly step: Step;
  /** The answers of the steps before. */
  readonly earlier: Values;
}

export const SECRET_PURPOSE = "wizard-password";

export function readInput(
  { request, step, earlier }: Occasion,
  input: FormInput,
  locale: string,
  validate: boolean,
): MaybePromise<Reading> {
  const found = new Errors();
  const scope = step.comparedWith && conditionScope(step.comparedWith, earlier);
  const options = request.bindOptions({ locale, validate, scope, event: null, start: undefined, errors: found });
  return andThen(step.form.bind(input, options), (bound) => {
    const values = askedValues(step, bound.values, earlier);
    const errors = new Errors();
    addErrors(
      errors,
      found.all.filter(({ field }) => field === null || Object.hasOwn(values, rootOf(field))),
    );
    return { bound, locale, values, errors };
  });
}

/** Binds what was stored as if it had just been posted. */
export function readEntry(occasion: Occasion, entry: Entry, validate: boolean): MaybePromise<Reading> {
  const { form } = occasion.step;
  const { keys, store } = occasion.request;
  const params = new Map<string, readonly Param[]>();
  const shown = new Set<string>();
  const add = (name: string, texts: readonly string[]): void => {
    const isEncrypted = itemOf(form.fieldAt(name))?.options.encrypted;
    params.set(
      name,
      isEncrypted ? texts.map((text) => text && keys.encrypt(text, fieldPurpose(bareName(name)))) : texts,
    );
    if (!texts.length) shown.add(name);
  };
  for (const name in entry.texts) add(name, entry.texts[name] ?? []);
  for (const [name, secrets] of Object.entries(entry.secrets ?? {})) {
    // A field that is no longer a password would show it.
    if (isPassword(occasion.step, name))
      add(
        name,
        secrets.flatMap((secret) => keys.decrypt(secret, SECRET_PURPOSE) ?? []),
      );
  }
  for (const [name, files] of Object.entries(entry.files ?? {})) {
    params.set(
      name,
      files.map((file) => new StoredUpload(store.files, file)),
    );
  }
  return readInput(occasion, { params, shown, exact: new Set(entry.exact) }, entry.locale, validate);
}

export function isPassword(step: Step, name: string): boolean {
  return itemOf(step.form.fieldAt(name))?.type === "password";
}

export function addErrors(errors: Errors, more: readonly FormError[]): void {
  for (const { field, message, value } of more) {
    if (field === null) errors.addGlobal(message);
    else errors.add(field, message, value);
  }
}
