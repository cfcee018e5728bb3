import { AwningError } from "awning";
import { localDigits, unquote } from "./characters.js";
import { currencyOf } from "./currencies.js";
import { layoutOf, type Affixes, type NumberLayout } from "./number-layout.js";
import { inHundredths, round, type Numeral } from "./numeral.js";

export type NumberKind = "number" | "currency" | "percentage";

interface Style {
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
const CUSTOM = new RegExp(
  `^(${AFFIX})(?=\\.?[#0])([#,]*[0,]*)(?:\\.(0*)(#*))?(${AFFIX})(?:;(${AFFIX})[#0,.]+(${AFFIX}))?$`,
);

/** Writes an expanded numeral. Intl gives the layout but does not write it, as it stops at 20 decimal places. */
export function writeNumber(numeral: Numeral, locale: string, kind: NumberKind, pattern?: string): string {
  const { layout, grouped, minPlaces, maxPlaces, minWhole = 1, percent } = styleOf(locale, kind, pattern);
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

function styleOf(locale: string, kind: NumberKind, pattern: string | undefined): Style {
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
      return customStyle(locale, pattern);
  }
}

function moneyStyle(layout: NumberLayout, grouped: boolean): Style {
  return { layout, grouped, percent: false, minPlaces: layout.places, maxPlaces: layout.places };
}

/** A pattern such as `#,##0.00` or `¤0.00;(¤0.00)`. It gives the places of the marks, and the locale the marks. */
function customStyle(locale: string, pattern: string): Style {
  const match = CUSTOM.exec(pattern);
  if (!match) {
    throw new AwningError("AWN_BAD_TEMPLATE", `"${pattern}" is not a number pattern.`, {
      fix: 'Use plain, integer, decimal, a currency code such as EUR, or a pattern such as "#,##0.00".',
    });
  }
  const [, before = "", whole = "", required = "", optional = "", after = "", minusBefore, minusAfter = ""] = match;
  const usual = layoutOf(locale, "decimal");
  const positive: Affixes = [affixText(before, locale), affixText(after, locale)];
  const negative: Affixes =
    minusBefore === undefined
      ? [usual.negative[0] + positive[0], positive[1] + usual.negative[1]]
      : [affixText(minusBefore, locale), affixText(minusAfter, locale)];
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
    minPlaces: required.length,
    maxPlaces: required.length + optional.length,
    percent: (before + after).replace(/'[^']*'/g, "").includes("%"),
  };
}

function affixText(affix: string, locale: string): string {
  return affix.replace(/'(?:[^']|'')*'|[¤%]/g, (piece) => {
    if (piece === "¤") return layoutOf(locale, currencyOf(locale)).unit;
    return piece === "%" ? layoutOf(locale, "percent").unit : unquote(piece);
  });
}
