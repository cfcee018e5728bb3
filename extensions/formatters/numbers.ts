import { formatter, type FormatContext, type Formatter } from "awning";
import { expand, machineText, parseNumeral } from "../notation/numeral.js";
import { isNumberPattern, writeNumber, writeSize, type NumberKind } from "../notation/write-number.js";

function write(value: unknown, { locale, exact, type, pattern }: FormatContext, usual: NumberKind | "bytes"): string {
  const text = String(value);
  const parsed = parseNumeral(text);
  const numeral = parsed && expand(parsed);
  if (!numeral) return text;
  if (exact) return machineText(numeral);
  const kind = type === "number" || type === "currency" || type === "percentage" || type === "bytes" ? type : usual;
  return kind === "bytes" ? writeSize(Number(text), locale, "nearest") : writeNumber(numeral, locale, kind, pattern);
}

function numeric(name: string, usual: NumberKind | "bytes", accepts?: (value: unknown) => boolean): Formatter {
  return formatter<unknown>({ name, accepts, format: (value, context) => write(value, context, usual) });
}

export const number = numeric("number", "number", (value) => typeof value === "number" || typeof value === "bigint");
export const decimal = numeric(
  "decimal",
  "number",
  (value) => typeof value === "string" && /^-?(?:0|[1-9]\d*)\.\d+$/.test(value),
);
export const byte = numeric("byte", "number");
export const short = numeric("short", "number");
export const integer = numeric("integer", "number");
export const long = numeric("long", "number");
export const bigInteger = numeric("bigInteger", "number");
export const percentage = numeric("percentage", "percentage");
export const currency = numeric("currency", "currency");
export const bytes = numeric("bytes", "bytes");

/** PostgreSQL gives a `numeric` as text. Digits may as well be a code, so only a pattern makes a number of them. */
export const wholeNumberText = formatter<unknown>({
  name: "wholeNumberText",
  accepts: (value) => typeof value === "string" && /^(?:0|-?[1-9]\d*)$/.test(value),
  format(value, context) {
    const { locale, pattern } = context;
    return pattern && isNumberPattern(pattern, locale) ? write(value, context, "number") : String(value);
  },
});
