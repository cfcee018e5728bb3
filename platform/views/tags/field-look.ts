import type { Field } from "../../forms/field.js";
import type { Attributes } from "./attributes.js";

export const KINDS = "password textarea hidden file checkbox radios checkboxes select object rows".split(" ");
export const INPUT_TYPES = "text email tel url search number range date datetime-local time color".split(" ");

/** More options than this are easier to find in a select than among radios. */
export const MOST_RADIOS = 6;

const WHOLE = new Set(["byte", "short", "integer", "long", "bigInteger"]);
const FRACTIONAL = new Set(["number", "decimal", "percentage"]);

/** How the `field` tag asks for a declaration: one of `KINDS`, or "text". */
export function usualKindOf({ type, options, values = [], item }: Field): string {
  switch (type) {
    case "text":
      return "textarea";
    case "password":
    case "file":
    case "object":
      return type;
    case "boolean":
      return options.required ? "radios" : "checkbox";
    case "enum":
      // A radio that was ticked by mistake cannot be unticked, so an optional choice is a select.
      return options.required && values.length <= MOST_RADIOS ? "radios" : "select";
    case "list":
      if (options.split) return "text";
      if (item?.type === "enum") return "checkboxes";
      return item?.type === "file" ? "file" : "rows";
    case "map":
      return "rows";
    default:
      return "text";
  }
}

/** For a declaration that is drawn as a box of one line. */
export function textAttributes({ type, options }: Field): Attributes {
  if (type === "date") return { type: "date" };
  if (type === "datetime") return { type: "datetime-local" };
  if (type === "email") return { type: "email", spellcheck: "false" };
  if (type === "creditCard") return { inputmode: "numeric", spellcheck: "false", size: 24 };
  if (type === "character") return { size: 3 };
  if (WHOLE.has(type) || FRACTIONAL.has(type)) {
    // A phone's number pads have no minus key.
    const isNeverNegative = options.min !== undefined && Number(options.min) >= 0;
    return { inputmode: isNeverNegative && (WHOLE.has(type) ? "numeric" : "decimal"), size: 14 };
  }
  // The width of a box hints at the length of its answer.
  const { maxLength = Infinity } = options;
  return type === "string" && maxLength <= 20 ? { size: maxLength + 4 } : {};
}
