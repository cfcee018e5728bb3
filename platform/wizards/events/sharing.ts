import type { Call } from "../../actions/lifecycle/call.js";
import type { Field } from "../../forms/field.js";
import type { Step, Wizard } from "../wizard.js";

/** Tells the platform's own converters and finishers from an application's. */
export interface BuiltIns {
  readonly types: ReadonlySet<string>;
  readonly finishers: ReadonlySet<object>;
}

/**
 * Which posts may share their commit with others: those that run none of the application's code and copy no file. Such
 * a post waits for nothing, and writes only the platform's tables, so it can neither hold the others up nor fail them.
 */
export function sharingOf(wizard: Wizard, builtIns: BuiltIns): (call: Call) => boolean {
  const { steps, finishers, definition } = wizard;
  const isOwn = ({ type, converter, item, fields }: Field): boolean =>
    converter !== undefined || !(item || fields || type === "file" || builtIns.types.has(type));
  // Any post may read any step's answers again.
  if (definition.load || steps.some((step) => hasField(step, isOwn))) return () => false;

  const isPlain = (step: Step): boolean =>
    !step.checks.length && !step.definition.options && !hasField(step, ({ type }) => type === "file");
  if (steps.every(isPlain) && finishers.every(({ finisher }) => builtIns.finishers.has(finisher))) return () => true;

  const finishesOnAStep = !wizard.review && !wizard.sections.size;
  const early = finishesOnAStep
    ? steps.slice(
        0,
        steps.findLastIndex(({ when }) => !when),
      )
    : steps;
  const pages = new Set<string | undefined>(early.filter(isPlain).map(({ name }) => name));
  return ({ event, input }) => event !== "finish" && pages.has(input.path.get("_page"));
}

function hasField({ form }: Step, isWanted: (field: Field) => boolean): boolean {
  const isOrHolds = (field: Field): boolean =>
    isWanted(field) || (field.item ? [field.item] : Object.values(field.fields ?? {})).some(isOrHolds);
  return Object.values(form.fields).some(isOrHolds);
}
