export { FIELD_KINDS as KINDS } from "./bound-field.js";
export const INPUT_TYPES: string[] = [];
