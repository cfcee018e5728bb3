// What the command line uses of the store.
export { adoptOutbox, deleteJobs, type JobRow, listJobs, restartJob } from "./jobs.js";
export { openStore } from "./open.js";
export { backUp } from "./sqlite/backup.js";
export type { Store } from "./store.js";
export { hasSubmissions, submissionsOf } from "./wizards/submissions.js";
