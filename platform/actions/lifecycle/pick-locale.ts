import { matchLocale } from "../../i18n/match-locale.js";
import { isPromise, type MaybePromise } from "../../support/maybe-promise.js";
import type { LocalePicker } from "../declare/extensions.js";

type PickerContext = Parameters<LocalePicker["pick"]>[0];

/** The first configured locale that a picker names, or else the first of all. */
export function pickLocale(pickers: readonly LocalePicker[], context: PickerContext, from = 0): MaybePromise<string> {
  const { locales } = context;
  const picker = locales.length > 1 ? pickers[from] : undefined;
  if (!picker) return locales[0] as string;
  const settle = (wanted: string | null | undefined): MaybePromise<string> =>
    (wanted ? matchLocale(wanted, locales) : undefined) ?? pickLocale(pickers, context, from + 1);
  const wanted = picker.pick(context);
  return isPromise(wanted) ? wanted.then(settle) : settle(wanted);
}
