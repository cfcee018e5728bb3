export { exportCsv as asCsv } from "./export.js";
