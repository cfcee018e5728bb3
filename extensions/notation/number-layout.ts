import { rememberPairs } from "./remember.js";

/** What stands before and after the digits. */
export type Affixes = readonly [before: string, after: string];

/** How a locale sets out one kind of number. */
export interface NumberLayout {
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** The currency or percent sign, which is also in the affixes. */
  readonly unit: string;
  readonly decimal: string;
  readonly group: string;
  /** The digits in the last group and in each group before it: 3 and 2 in India. */
  readonly lastGroup: number;
  readonly otherGroups: number;
  /** The fewest digits that are grouped: Spanish writes 1234 but 12.345. */
  readonly groupsFrom: number;
  /** The usual number of decimal places. */
  readonly places: number;
}

const SAMPLE = 1234567890.5;

/** `kind` is `decimal`, `percent` or a currency's code. */
export const layoutOf = rememberPairs((locale, kind) =>
  describeLayout(
    locale,
    kind === "decimal" || kind === "percent" ? { style: kind } : { style: "currency", currency: kind },
  ),
);

export function describeLayout(locale: string, options: Intl.NumberFormatOptions): NumberLayout {
  const format = new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: 1, maximumFractionDigits: 1 });
  const parts = format.formatToParts(SAMPLE);
  const textOf = (type: string) => parts.find((part) => part.type === type)?.value ?? "";
  const sizes = parts.filter(({ type }) => type === "integer").map(({ value }) => [...value].length);
  const lastGroup = sizes.at(-1) ?? 3;
  const smallest = 10 ** lastGroup / (options.style === "percent" ? 100 : 1);
  const groupsEarly = format.formatToParts(smallest).some(({ type }) => type === "group");
  return {
    positive: affixesOf(parts),
    negative: affixesOf(format.formatToParts(-SAMPLE)),
    unit: textOf("currency") || textOf("percentSign"),
    decimal: textOf("decimal"),
    group: textOf("group"),
    lastGroup,
    otherGroups: sizes.at(-2) ?? lastGroup,
    groupsFrom: lastGroup + (groupsEarly ? 1 : 2),
    places: new Intl.NumberFormat(locale, options).resolvedOptions().minimumFractionDigits ?? 0,
  };
}

function affixesOf(parts: Intl.NumberFormatPart[]): Affixes {
  const types = parts.map(({ type }) => type);
  const texts = parts.map(({ value }) => value);
  return [texts.slice(0, types.indexOf("integer")).join(""), texts.slice(types.indexOf("fraction") + 1).join("")];
}
