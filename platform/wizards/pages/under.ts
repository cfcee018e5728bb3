// A step with `under` binds, checks and stores its fields by their own names, such as `town`. Only on its page and in
// its posts do they have their whole names, such as `postal.town`.
import type { FormState } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import type { FormInput } from "../../forms/input.js";
import { isRecord } from "../../forms/starting-values.js";
import type { Step } from "../definition/wizard.js";

/** What the inputs of a step show. */
export type StepInputs = Pick<
  FormState,
  "values" | "typed" | "exact" | "errors" | "locale" | "files" | "rowOrders" | "focus" | "unconverted"
>;

type Named = Pick<Step, "under">;

export function inputNameOf({ under }: Named, name: string): string {
  return under === undefined ? name : `${under}.${name}`;
}

/** Undefined for an input that is not under the step's name. */
export function ownNameOf({ under }: Named, input: string): string | undefined {
  if (under === undefined) return input;
  return input.startsWith(`${under}.`) ? input.slice(under.length + 1) : undefined;
}

export function ownNamesOf(step: Named, inputs: Iterable<string>): string[] {
  return [...inputs].flatMap((input) => ownNameOf(step, input) ?? []);
}

/** A post, by the step's own names. */
export function ownInputOf(
  step: Named,
  input: Omit<FormInput, "params"> & { readonly body: Pick<FormInput, "params"> },
): FormInput {
  const { params } = input.body;
  const json = step.under === undefined ? input.json : input.json?.[step.under];
  const own = (inputs: ReadonlySet<string> | undefined) => inputs && new Set(ownNamesOf(step, inputs));
  const names = ownNamesOf(step, params.keys());
  return {
    params: new Map(names.map((name) => [name, params.get(inputNameOf(step, name)) ?? []])),
    json: isRecord(json) ? json : undefined,
    shown: own(input.shown),
    exact: own(input.exact),
    dateInputs: own(input.dateInputs),
  };
}

export function byInputName<T>(step: Named, entries: Iterable<readonly [string, T]>): Map<string, T> {
  return new Map([...entries].map(([name, each]) => [inputNameOf(step, name), each]));
}

/** The step's form and what it shows, by the names on its page. */
export function formOnPage(step: Step, inputs: StepInputs): StepInputs & Pick<FormState, "form"> {
  const { under, pageForm: form } = step;
  if (under === undefined) return { ...inputs, form };
  const { values, typed, exact, errors = [], files, rowOrders, focus, unconverted } = inputs;
  return {
    ...inputs,
    form,
    values: { [under]: values } as Values,
    typed: typed && byInputName(step, typed),
    exact: exact && new Set([...exact].map((name) => inputNameOf(step, name))),
    errors: errors.map((error) => ({ ...error, field: error.field && inputNameOf(step, error.field) })),
    files: files && byInputName(step, files),
    rowOrders: rowOrders && byInputName(step, rowOrders),
    focus: focus && inputNameOf(step, focus),
    unconverted: unconverted?.map((name) => inputNameOf(step, name)),
  };
}
