import { AwningError } from "awning";
import { localDigits, unquote } from "./characters.js";
import { currencyOf } from "./currencies.js";
import { layoutOf, type Affixes, type NumberLayout } from "./number-layout.js";
import { inHundredths, round, type Numeral } from "./numeral.js";
import { rememberPairs } from "./remember.js";

export type NumberKind = "number" | "currency" | "percentage";

export interface NumberStyle {
  readonly layout: NumberLayout;
  readonly grouped: boolean;
  readonly minPlaces: number;
  readonly maxPlaces: number;
  readonly minWhole?: number;
  /** The number is written in hundredths. */
  readonly percent: boolean;
}

const CURRENCY_CODE = /^[A-Z]{3}$/;
const AFFIX = "(?:'[^']*'|[^#0-9,.;'])*";
const SUFFIX = "(?:'[^']*'|[^#0-9;'])*";
const CUSTOM = new RegExp(
  `^(${AFFIX})(?=\\.?[#0])([#0,]*)(?:\\.([#0]*))?(${SUFFIX})(?:;(${AFFIX})[#0,.]+(${SUFFIX}))?$`,
);

/** Writes an expanded numeral. Intl gives the layout but does not write it, as it stops at 20 decimal places. */
export function writeNumber(numeral: Numeral, locale: string, kind: NumberKind, pattern?: string): string {
  return writeInStyle(numeral, locale, styleOf(locale, kind, pattern) ?? refuse(pattern));
}

export function isNumberPattern(pattern: string, locale: string): boolean {
  return styleOf(locale, "number", pattern) !== undefined;
}

export function writeInStyle(numeral: Numeral, locale: string, style: NumberStyle): string {
  const { layout, grouped, minPlaces, maxPlaces, minWhole = 1, percent } = style;
  const { negative, whole, fraction } = round(percent ? inHundredths(numeral) : numeral, maxPlaces);
  const padded = whole.padStart(minWhole, "0");
  const places = fraction.padEnd(minPlaces, "0");
  const shown =
    maxPlaces === Infinity ? places : places.slice(0, minPlaces) + places.slice(minPlaces).replace(/0+$/, "");
  const digits = (grouped ? inGroups(padded, layout) : padded) + (shown && layout.decimal + shown);
  const [before, after] = negative ? layout.negative : layout.positive;
  return before + localDigits(digits, locale) + after;
}

function inGroups(whole: string, { group, lastGroup, otherGroups, groupsFrom }: NumberLayout): string {
  if (whole.length < groupsFrom) return whole;
  let text = whole.slice(-lastGroup);
  for (let end = whole.length - lastGroup; end > 0; end -= otherGroups) {
    text = whole.slice(Math.max(end - otherGroups, 0), end) + group + text;
  }
  return text;
}

function styleOf(locale: string, kind: NumberKind, pattern: string | undefined): NumberStyle | undefined {
  if (pattern && CURRENCY_CODE.test(pattern)) return moneyStyle(layoutOf(locale, pattern), true);
  const percent = kind === "percentage";
  const isMoney = kind === "currency";
  const layout = layoutOf(locale, isMoney ? currencyOf(locale) : percent ? "percent" : "decimal");
  switch (pattern) {
    case undefined:
    case "":
    case "plain":
      if (isMoney) return moneyStyle(layout, !pattern);
      return { layout, percent, grouped: false, minPlaces: 0, maxPlaces: Infinity };
    case "integer":
      return { layout, percent, grouped: true, minPlaces: 0, maxPlaces: 0 };
    case "decimal":
    case "short":
    case "medium":
    case "long":
    case "full":
      return { layout, percent, grouped: true, minPlaces: layout.places, maxPlaces: Infinity };
    default:
      return patternStyle(locale, pattern);
  }
}

function moneyStyle(layout: NumberLayout, grouped: boolean): NumberStyle {
  return { layout, grouped, percent: false, minPlaces: layout.places, maxPlaces: layout.places };
}

function refuse(pattern: string | undefined): never {
  throw new AwningError("AWN_BAD_TEMPLATE", `"${pattern}" is not a number pattern.`, {
    fix: 'Use plain, integer, decimal, a currency code such as EUR, or a pattern such as "#,##0.00".',
  });
}

/**
 * A pattern such as `#,##0.00` or `¤0.00;(¤0.00)`, or undefined if it is none. It gives the places of the marks, and
 * the locale the marks. With `asciiSigns`, minus and percent are `-` and `%` in every locale.
 */
export function patternStyle(locale: string, pattern: string, asciiSigns = false): NumberStyle | undefined {
  const match = CUSTOM.exec(pattern);
  if (!match) return undefined;
  const [, before = "", whole = "", fraction = "", after = "", minusBefore, minusAfter = ""] = match;
  const usual = layoutOf(locale, "decimal");
  const minus: Affixes = asciiSigns ? ["-", ""] : usual.negative;
  const textOf = (affix: string) => affixText(affix, locale, asciiSigns ? "%" : layoutOf(locale, "percent").unit);
  const positive: Affixes = [textOf(before), textOf(after)];
  const negative: Affixes =
    minusBefore === undefined
      ? [minus[0] + positive[0], positive[1] + minus[1]]
      : [textOf(minusBefore), textOf(minusAfter)];
  const sizes = whole
    .split(",")
    .slice(1)
    .map((group) => group.length || usual.lastGroup);
  const lastGroup = sizes.at(-1) ?? usual.lastGroup;
  return {
    layout: {
      ...usual,
      positive,
      negative,
      lastGroup,
      otherGroups: sizes.at(-2) ?? lastGroup,
      groupsFrom: lastGroup + 1,
    },
    grouped: sizes.length > 0,
    minWhole: whole.replace(/[#,]/g, "").length,
    minPlaces: fraction.replaceAll("#", "").length,
    maxPlaces: fraction.length,
    percent: (before + after).replace(/'[^']*'/g, "").includes("%"),
  };
}

function affixText(affix: string, locale: string, percentSign: string): string {
  return affix.replace(/'(?:[^']|'')*'|[¤%]/g, (piece) => {
    if (piece === "¤") return layoutOf(locale, currencyOf(locale)).unit;
    return piece === "%" ? percentSign : unquote(piece);
  });
}

const BYTE_UNITS = ["byte", "kilobyte", "megabyte", "gigabyte", "terabyte", "petabyte"];

const sizeFormats = (options: Intl.NumberFormatOptions) =>
  rememberPairs((locale, unit) => {
    const unitDisplay = unit === "byte" ? "long" : "short";
    return new Intl.NumberFormat(locale, { style: "unit", unit, unitDisplay, ...options });
  });

/** Each with the amount that it would write as 1,024, where the next unit begins. */
const SIZE_ROUNDINGS = {
  nearest: { formatOf: sizeFormats({ maximumFractionDigits: 1 }), next: 1023.95 },
  down: { formatOf: sizeFormats({ maximumFractionDigits: 2, roundingMode: "floor" }), next: 1024 },
};

/** In steps of 1024, as a limit such as "10mb" is read. */
export function writeSize(size: number, locale: string, rounding: keyof typeof SIZE_ROUNDINGS): string {
  const { formatOf, next } = SIZE_ROUNDINGS[rounding];
  let amount = size;
  let step = 0;
  for (; Math.abs(amount) >= next && step < BYTE_UNITS.length - 1; step++) amount /= 1024;
  return formatOf(locale, BYTE_UNITS[step] ?? "byte").format(amount);
}
