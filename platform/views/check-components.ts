export { checkComponents, overridesIn } from "./checks.js";
