import { inspect } from "node:util";
import { DateStyles } from "./date-styles.js";
import { NumberStyles, type Quantity } from "./number-styles.js";

/** A parameter that says how it is to be written, such as `{ format: "bytes", value: 1024 }`. */
interface Tagged {
  readonly format: string;
  readonly value: unknown;
}

const NUMBER_FORMATS = new Map([
  ["decimal", "exact"],
  ["percentage", "percentage"],
  ["bytes", "bytes"],
]);
const NUMERAL = /^[-+]?\d+(\.\d+)?(e[-+]?\d{1,3})?$/i;
const CALENDAR_DAY = /^\d{4}-\d\d-\d\d$/;

/** Writes the parameters of messages for one locale. A value that does not suit its slot is written as it is. */
export class ParamFormatter {
  readonly #numbers: NumberStyles;
  readonly #moments: DateStyles;
  // A calendar day is the same day in every zone.
  readonly #days: DateStyles;

  constructor(locale: string, timeZone: string) {
    this.#numbers = new NumberStyles(locale);
    this.#moments = new DateStyles(locale, timeZone);
    this.#days = new DateStyles(locale, "UTC");
  }

  /** `type` and `style` are the slot's, as in `{2,number,integer}`, or empty. */
  format(param: unknown, type: string, style: string): string {
    if (typeof param === "string" && type === "") return param;
    const value = isTagged(param) ? param.value : param;
    const format = isTagged(param) ? param.format : "";
    if (value === null || value === undefined) return "";
    if (Array.isArray(value)) return value.map((item) => this.format(item, type, style)).join(", ");
    return this.#date(value, format, type, style) ?? this.#number(value, format, type, style) ?? textOf(value);
  }

  #date(value: unknown, format: string, type: string, style: string): string | undefined {
    const slotType = type === "date" || type === "time" ? type : undefined;
    if (!slotType && format !== "date" && format !== "datetime" && !(value instanceof Date)) return undefined;
    const moment = momentOf(value);
    if (!moment) return undefined;
    const isDay = !(value instanceof Date) && CALENDAR_DAY.test(textOf(value));
    const styles = isDay ? this.#days : this.#moments;
    if (slotType) return styles.write(moment, slotType, style);
    return styles.write(moment, isDay || format === "date" ? "date" : "datetime", "");
  }

  #number(value: unknown, format: string, type: string, style: string): string | undefined {
    const ownStyle = NUMBER_FORMATS.get(format);
    // Without being asked, never take a text such as a postcode for a number.
    if (!ownStyle && type !== "number" && typeof value !== "number" && typeof value !== "bigint") return undefined;
    const quantity = quantityOf(value);
    if (quantity === undefined) return undefined;
    if (type === "number" && (style !== "" || !ownStyle)) return this.#numbers.write(quantity, style);
    if (typeof quantity === "string" && ownStyle === "exact") return this.#numeral(quantity);
    const isFraction = typeof quantity === "number" && !Number.isInteger(quantity);
    return this.#numbers.write(quantity, ownStyle ?? (isFraction ? "fraction" : "exact"));
  }

  /** Keeps every decimal place: Intl would drop the zero of 0.50, and any digit after the twentieth. */
  #numeral(numeral: `${number}`): string {
    const [, whole, fraction] = /^(.+)\.(\d+)$/.exec(numeral) ?? [];
    if (whole === undefined || fraction === undefined) return this.#numbers.write(numeral, "exact");
    const digits = [...fraction].map((digit) => this.#numbers.write(Number(digit), "exact")).join("");
    return this.#numbers.write(`${whole}.1` as Quantity, "exact").replace(/\p{Nd}(?=\P{Nd}*$)/u, digits);
  }
}

export function quantityOf(param: unknown): Quantity | undefined {
  const value = isTagged(param) ? param.value : param;
  if (typeof value === "number" || typeof value === "bigint") return value;
  const text = textOf(value);
  return NUMERAL.test(text) ? (text as Quantity) : undefined;
}

/** The first number among `params`, which chooses the plural. */
export function countOf(params: readonly unknown[]): number | undefined {
  for (const param of params) {
    if (typeof param === "number" || typeof param === "bigint") return Number(param);
    if (isTagged(param) && param.format === "decimal") return Number(quantityOf(param));
  }
  return undefined;
}

/** The name in a last parameter such as `{ variant: "example" }`, or else "". */
export function variantOf(params: readonly unknown[]): string {
  const last = params.at(-1);
  const isNamed = typeof last === "object" && last !== null && "variant" in last && typeof last.variant === "string";
  return isNamed ? (last.variant as string) : "";
}

function isTagged(param: unknown): param is Tagged {
  return typeof param === "object" && param !== null && "format" in param && "value" in param;
}

function momentOf(value: unknown): Date | undefined {
  const isExact = value instanceof Date || typeof value === "number";
  const text = isExact ? "" : textOf(value);
  if (!isExact && !/^\d{4}-\d\d-\d\d($|T.*(Z|[-+]\d\d:\d\d)$)/.test(text)) return undefined;
  const moment = new Date(isExact ? value : text);
  if (Number.isNaN(moment.getTime())) return undefined;
  // Date would turn 31 February into a day in March.
  return CALENDAR_DAY.test(text) && !moment.toISOString().startsWith(text) ? undefined : moment;
}

function textOf(value: unknown): string {
  const isBare = typeof value === "object" && value !== null && typeof value.toString !== "function";
  return isBare ? inspect(value) : String(value);
}
