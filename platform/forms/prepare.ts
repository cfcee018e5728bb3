import type { MaybePromise } from "../support/maybe-promise.js";
import { bindForm } from "./bind.js";
import { Binding } from "./binding.js";
import type { Field, Fields } from "./field.js";
import type { BindOptions, Bound, FormSetup, PreparedForm, Values } from "./form.js";
import type { FormInput } from "./input.js";
import { readJson } from "./json-input.js";
import { jsonSchemaOf } from "./json-schema.js";
import type { ObjectPlan } from "./plan.js";
import { planForm } from "./planning.js";
import { readParams, resolve } from "./posted.js";
import { startOf } from "./starting-values.js";

/** Checks a set of declarations, and throws an `AwningError` for the first mistake. */
export function prepareForm(fields: Fields, setup: FormSetup): PreparedForm {
  return new PlannedForm(fields, setup);
}

class PlannedForm implements PreparedForm {
  readonly #plan: ObjectPlan;
  readonly #setup: FormSetup;
  readonly #depth: number;

  constructor(
    readonly fields: Fields,
    setup: FormSetup,
  ) {
    this.#plan = planForm(fields, setup);
    this.#setup = setup;
    this.#depth = setup.limits.depth;
  }

  fieldAt(name: string): Field | undefined {
    return (this.#plan.members.get(name) ?? resolve(this.#plan, name, this.#depth)?.plan)?.field;
  }

  blank(start?: Values): Values {
    return startOf(this.#plan, start) as Values;
  }

  bind(input: FormInput, options: BindOptions): MaybePromise<Bound> {
    const posted = readParams(this.#plan, input, this.#depth);
    if (input.json) readJson(this.#plan, input.json, posted);
    return bindForm(new Binding(this.#setup, options), this.#plan, posted);
  }

  jsonSchema(event: string | null): Record<string, unknown> {
    return jsonSchemaOf(this.#plan, { event, listLength: this.#setup.limits.listLength });
  }
}
