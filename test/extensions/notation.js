import { ConversionFailure } from "#platform/forms/converter.js";
import * as choices from "../../dist/extensions/field-types/choices.js";
import * as dates from "../../dist/extensions/field-types/dates.js";
import * as numbers from "../../dist/extensions/field-types/numbers.js";
import * as texts from "../../dist/extensions/field-types/texts.js";
import * as dateFormatters from "../../dist/extensions/formatters/dates.js";
import * as numberFormatters from "../../dist/extensions/formatters/numbers.js";

const byName = (extensions) => Object.fromEntries(Object.values(extensions).map((one) => [one.name, one]));
const DEFAULTS = { timeZone: "UTC", exact: false, services: {}, options: {} };
const fail = (key, ...params) => new ConversionFailure({ kind: "localizable", key, params });

export const converters = byName({ ...choices, ...dates, ...numbers, ...texts });
export const formatters = byName({ ...dateFormatters, ...numberFormatters });

/** The value, or `{ error, params }`. */
export function convert(name, text, locale = "en-US", context = {}) {
  const result = converters[name].convert(text, { ...DEFAULTS, locale, fail, ...context });
  return result instanceof ConversionFailure ? { error: result.message.key, params: result.message.params } : result;
}

export function format(name, value, locale = "en-US", context = {}) {
  return formatters[name].format(value, { ...DEFAULTS, locale, ...context });
}

export const LOCALES = `
  en-US en-GB en-CA en-IN de-DE de-AT de-CH fr-FR fr-CA fr-CH es-ES es-MX pt-BR pt-CV nl-NL sv-SE da-DK fi-FI pl-PL
  cs-CZ hu-HU ru-RU el-GR tr-TR eu-ES he-IL ar-EG ar-KW fa-IR hi-IN bn-BD my-MM th-TH vi-VN cy-GB ja-JP ko-KR zh-CN zh-TW`
  .trim()
  .split(/\s+/);
