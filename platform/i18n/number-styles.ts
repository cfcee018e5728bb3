import { Memo } from "./memo.js";

/** A numeral string keeps the digits that a number would lose. */
export type Quantity = number | bigint | `${number}`;

type Write = (quantity: Quantity) => string;

// Java shows the currency of the locale's country, which Intl does not know. Elsewhere an amount has no sign.
const EURO_COUNTRIES = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK".split(" ");
const CURRENCIES =
  "AUD BRL CAD CHF CNY CZK DKK GBP HKD HUF IDR ILS INR JPY KRW MXN NOK NZD PLN RON RUB SEK SGD THB TRY TWD UAH USD ZAR".split(
    " ",
  );

const BYTE_UNITS = ["byte", "kilobyte", "megabyte", "gigabyte", "terabyte"];

const NAMED_STYLES = new Map<string, Intl.NumberFormatOptions>([
  ["", {}],
  ["integer", { maximumFractionDigits: 0 }],
  ["percent", { style: "percent" }],
  ["exact", { maximumFractionDigits: 20 }],
  // Fifteen digits hide the noise of binary fractions, as in 0.1 + 0.2.
  ["fraction", { maximumSignificantDigits: 15 }],
  ["percentage", { style: "percent", maximumSignificantDigits: 15 }],
]);

const SMALL = 256;
const isSmall = (quantity: Quantity): quantity is number =>
  typeof quantity === "number" && Number.isInteger(quantity) && quantity > 0 && quantity < SMALL;

/** Writes numbers in one locale, in a named style or by a Java pattern such as `#,##0.00`. */
export class NumberStyles {
  readonly #locale: string;
  readonly #writers = new Memo<Write>();

  constructor(locale: string) {
    this.#locale = locale;
  }

  write(quantity: Quantity, style: string): string {
    return this.#writers.get(style, (name) => this.#writerFor(name))(quantity);
  }

  #writerFor(style: string): Write {
    if (style === "bytes") return this.#bytesWriter();
    const name = style.toLowerCase();
    const options = name === "currency" ? currencyOptions(this.#locale) : NAMED_STYLES.get(name);
    return options ? this.#intl(options) : this.#patternWriter(style);
  }

  #intl(options: Intl.NumberFormatOptions): Write {
    const { format } = new Intl.NumberFormat(this.#locale, { roundingMode: "halfEven", ...options });
    // Most numbers in messages are small counts and limits.
    const small = Array<string | undefined>(SMALL);
    return (quantity) => (isSmall(quantity) ? (small[quantity] ??= format(quantity)) : format(quantity));
  }

  #bytesWriter(): Write {
    // Rounded down, because a size in a message is most often a limit.
    const options = { style: "unit", maximumFractionDigits: 2, roundingMode: "floor" } as const;
    const writers: Write[] = [];
    return (quantity) => {
      let size = Number(quantity);
      let step = 0;
      for (; size >= 1024 && step < BYTE_UNITS.length - 1; step++) size /= 1024;
      const unitDisplay = step === 0 ? "long" : "short";
      return (writers[step] ??= this.#intl({ ...options, unit: BYTE_UNITS[step], unitDisplay }))(size);
    };
  }

  #patternWriter(pattern: string): Write {
    const [positive = "", negative] = pattern.split(";");
    const { before, whole, fraction, after } = splitPattern(positive);
    const zerosIn = (digits: string) => digits.replace(/[^0]/g, "").length;
    const isPercent = (before + after).includes("%");
    const format = new Intl.NumberFormat(this.#locale, {
      style: isPercent ? "percent" : "decimal",
      roundingMode: "halfEven",
      useGrouping: whole.includes(","),
      minimumIntegerDigits: Math.min(Math.max(zerosIn(whole), 1), 20),
      minimumFractionDigits: Math.min(zerosIn(fraction), 20),
      maximumFractionDigits: Math.min(fraction.length, 20),
    });
    const belowZero = negative === undefined ? { before: `-${before}`, after } : splitPattern(negative);

    return (quantity) => {
      const parts = format.formatToParts(quantity);
      const digits = parts.filter(({ type }) => !["minusSign", "percentSign", "literal"].includes(type));
      const around = Number(quantity) < 0 ? belowZero : { before, after };
      return around.before + digits.map(({ value }) => value).join("") + around.after;
    };
  }
}

function splitPattern(pattern: string): Record<"before" | "whole" | "fraction" | "after", string> {
  const [, before = "", whole = "", fraction = "", after = ""] =
    /^((?:'[^']*'|[^#0,.])*)([#0,]*)(?:\.([#0]*))?(.*)$/s.exec(pattern.slice(0, 100)) ?? [];
  return { before: before.replaceAll("'", ""), whole, fraction, after: after.replaceAll("'", "") };
}

function currencyOptions(locale: string): Intl.NumberFormatOptions {
  const { region = "" } = new Intl.Locale(locale).maximize();
  const currency = EURO_COUNTRIES.includes(region) ? "EUR" : CURRENCIES.find((code) => code.slice(0, 2) === region);
  return currency ? { style: "currency", currency } : { minimumFractionDigits: 2, maximumFractionDigits: 2 };
}
