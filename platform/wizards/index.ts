// What the parts that assemble an application (app, cli and the public API) use of wizards.
export { flowOf } from "./analysis/flow.js";
export { type Stats, statsOf } from "./analysis/stats.js";
export type { AnyAnswers } from "./definition/answer-types.js";
export { DeclaredWizard, step, type StepContext, wizard } from "./definition/declare.js";
export type { EmailOptions, Finisher, FinishContext } from "./definition/finisher.js";
export { checkFinishers, prepareWizard, type WizardSetup } from "./definition/prepare.js";
export { compileShapeCheck } from "./definition/shape.js";
export { readSource, sourceInCode, type WizardSource } from "./definition/source.js";
export type { Wizard } from "./definition/wizard.js";
export { everyStep } from "./engine/steps.js";
export { actionOf, type ServedWizard } from "./requests/controller.js";
export { exportCsv, exportJson } from "./submissions/export.js";
export { ADDRESS_KEYS, addressTemplatesOf } from "./submissions/email.js";
export { eraseExpired } from "./submissions/retention.js";
export type { WizardTexts } from "./submissions/review.js";
export { type Submissions, SubmissionService } from "./submissions/service.js";
export type { StoredSubmission, SubmissionCopy } from "./submissions/stored.js";
export { sweepRuns } from "./sweep.js";
