export { declaredNames } from "../page.js";
