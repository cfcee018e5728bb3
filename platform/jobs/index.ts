// What the parts that assemble an application (app, cli and the public API) use of jobs.
export type { AnyData, Job, JobContext, Jobs } from "./job.js";
export { JobRunner } from "./runner.js";
export { type Schedule, scheduleOf } from "./schedule.js";
export { webhookJob } from "./webhook.js";
