import { canonicalLocale } from "../../i18n/match-locale.js";
import { AwningError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { type Settings, SETTINGS_SCHEMA } from "./schema.js";

type PlaceOf = (path: readonly (string | number)[]) => Place;

export async function checkSettings(value: unknown, placeOf: PlaceOf): Promise<Settings> {
  const { Ajv } = await import("ajv");
  // The schema is our own, and checking it against the meta-schema would double the cost.
  const ajv = new Ajv({
    verbose: true,
    allowUnionTypes: true,
    meta: false,
    validateSchema: false,
    code: { optimize: false },
  });
  const validate = ajv.compile<Settings>(SETTINGS_SCHEMA);
  if (validate(value)) return checkMeanings(value, placeOf);

  const { instancePath = "", params = {}, parentSchema = {} } = validate.errors?.[0] ?? {};
  const path = instancePath.split("/").slice(1);
  const unknown = params.additionalProperty as string | undefined;
  if (unknown !== undefined) {
    const fix = didYouMean(unknown, Object.keys(parentSchema.properties as object));
    const what = `"${[...path, unknown].join(".")}" is not a setting.`;
    throw new AwningError("AWN_UNKNOWN_SETTING", what, { ...placeOf([...path, unknown]), fix });
  }
  const subject = path.length ? `The setting "${path.join(".")}"` : "The configuration";
  throw new AwningError(
    "AWN_BAD_SETTING",
    `${subject} must be ${parentSchema.description ?? "an object"}.`,
    placeOf(path),
  );
}

function checkMeanings(settings: Settings, placeOf: PlaceOf): Settings {
  for (const [index, locale] of (settings.locales ?? []).entries()) {
    if (canonicalLocale(locale)) continue;
    const fix = 'Write it like "en-US" or "de".';
    throw new AwningError("AWN_BAD_SETTING", `"${locale}" is not a locale.`, { ...placeOf(["locales", index]), fix });
  }
  const { timeZone } = settings;
  try {
    if (timeZone) new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    const fix = didYouMean(timeZone ?? "", Intl.supportedValuesOf("timeZone")) ?? 'Write it like "Europe/Berlin".';
    throw new AwningError("AWN_BAD_SETTING", `"${timeZone}" is not a time zone.`, { ...placeOf(["timeZone"]), fix });
  }
  return settings;
}
