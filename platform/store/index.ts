// What the command line uses of the store.
export { openStore } from "./open.js";
export { backUp } from "./sqlite/backup.js";
export type { Store } from "./store.js";
export { hasSubmissions } from "./wizards/submissions.js";
