export { findBuiltIns } from "../loading/discover.js";
