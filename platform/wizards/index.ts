// What the parts that assemble an application (app, cli and the public API) use of wizards.
export { actionOf } from "./action.js";
export { flowOf } from "./analysis/flow.js";
export type { AnyAnswers } from "./answer-types.js";
export { DeclaredWizard, step, type StepContext, wizard } from "./declare.js";
export { checkFinishers, prepareWizard } from "./definition/prepare.js";
export { readSource, sourceInCode } from "./definition/read-source.js";
export { compileShapeCheck } from "./definition/shape.js";
export type { Source } from "./definition/source.js";
export type { Forms } from "./definition/steps.js";
export interface BuiltIns {
  readonly types: ReadonlySet<string>;
  readonly finishers: ReadonlySet<object>;
}
export { asCsv } from "./submissions/csv.js";
export { asJson, exportedOf } from "./submissions/export.js";
export type { Finisher, FinishContext } from "./submissions/finisher.js";
export { deliverDue } from "./submissions/outbox.js";
export { type Stats, statsOf } from "./submissions/stats.js";
export { sweepRuns } from "./sweep.js";
export type { Wizard, ServedWizard } from "./wizard.js";
