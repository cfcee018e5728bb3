// What a definition says of the service around its steps: when it is open, its language, and how a run starts.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { itemOf } from "../../forms/formats.js";
import { isRecord } from "../../forms/starting-values.js";
import { canonicalLocale } from "../../i18n/match-locale.js";
import { didYouMean } from "../../support/suggestion.js";
import { dateFilters } from "../../views/liquid/date-filters.js";
import type { View, Views } from "../../views/views.js";
import { answerNamesOf } from "../engine/steps.js";
import type { WizardDefinition } from "./declare.js";
import { checkContent } from "./guidance.js";
import { mistake, type WizardSource } from "./source.js";
import type { ServiceSettings, Step } from "./wizard.js";

export interface ServiceContext {
  readonly root: string;
  readonly timeZone: string;
  readonly views: Views;
  /** The application sets `locales`, which then win over a wizard's `locale`. */
  readonly hasOwnLocales: boolean;
}

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(Z|[+-]\d\d:\d\d)?)?$/;
const LIQUID = /\{\{.*?\}\}|\{%.*?%\}/gs;

export function prepareService(
  source: WizardSource,
  definition: WizardDefinition,
  steps: readonly Step[],
  { root, timeZone, views, hasOwnLocales }: ServiceContext,
): ServiceSettings {
  const { start, banner, review, confirmation, layout = "standard" } = definition;
  const quotable = new Set(steps.flatMap(answerNamesOf));
  checkContent(source, ["banner"], banner, new Set());
  checkContent(source, ["start", "content"], start?.content, new Set());
  if (typeof review === "object") checkContent(source, ["review", "content"], review.content, quotable);
  checkContent(source, ["confirmation", "content"], confirmation?.content, new Set([...quotable, "reference"]));
  checkPrefill(source, definition, steps);

  const opens = timeOf(source, "opens", definition.opens, timeZone);
  const closes = timeOf(source, "closes", definition.closes, timeZone);
  if (opens !== undefined && closes !== undefined && closes <= opens)
    throw mistake(source, ["closes"], "The wizard closes before it opens.", "Swap the two.");
  const locale = localeOf(source, definition);
  const liquid = textsIn(definition).flatMap((text) => text.match(LIQUID) ?? []);
  return {
    opens,
    closes,
    quotable,
    locale: hasOwnLocales ? undefined : locale,
    quoted: new Set(liquid.join(" ").match(/[\p{L}\d_-]+/gu)),
    takesHeadingInForm: ["wizard-step", "wizard-fields", "wizard", layout].every((name) =>
      readFileSync(resolve(root, (views.find(name) as View).file), "utf8").includes("headingInForm"),
    ),
  };
}

/** Every text in a definition. One in code may hold anything, even a cycle. */
function textsIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (typeof value === "string") return [value];
  if (seen.has(value) || !(Array.isArray(value) || isRecord(value))) return [];
  seen.add(value);
  return Object.values(value).flatMap((each) => textsIn(each, seen));
}

function localeOf(source: WizardSource, { locale }: WizardDefinition): string | undefined {
  const canonical = locale && canonicalLocale(locale);
  if (locale === undefined || canonical) return canonical;
  throw mistake(source, ["locale"], `"${locale}" is not a locale.`, "Give a language tag, such as en-GB.");
}

/** A date alone counts whole: a wizard opens at the start of it, and closes at the end. */
function timeOf(source: WizardSource, key: string, written: string | undefined, timeZone: string): number | undefined {
  if (written === undefined) return undefined;
  const [, date = "", time, offset = ""] = MOMENT.exec(written) ?? [];
  const day = new Date(`${date}T${time ?? "00:00"}Z`);
  if (Number.isNaN(day.getTime()) || !day.toISOString().startsWith(date)) {
    const fix = "Write a date, or a date and time, such as 2031-03-31T17:00.";
    throw mistake(source, [key], `"${key}" is not a real date and time.`, fix);
  }
  if (time === undefined && key === "closes") day.setUTCDate(day.getUTCDate() + 1);
  return Number(dateFilters(timeZone).date?.(day.toISOString().slice(0, 19) + offset, "%s")) * 1000;
}

function checkPrefill(source: WizardSource, { prefill = [] }: WizardDefinition, steps: readonly Step[]): void {
  const questions = steps.flatMap((step) =>
    step.repeat || step.under ? [] : step.questions.filter(({ compute }) => !compute),
  );
  for (const [index, name] of prefill.entries()) {
    const field = questions.find((question) => question.name === name)?.field;
    const item = itemOf(field);
    if (item && !item.isSecret && !item.isUpload && !item.options.encrypted) continue;
    const names = questions.map((question) => question.name);
    const [what, fix] = field
      ? ["is a file, a password or encrypted, which a link cannot give", "Remove it from prefill."]
      : ["is not a field that is asked once", didYouMean(name, names)];
    throw mistake(source, ["prefill", index], `"${name}" in prefill ${what}.`, fix, "AWN_UNKNOWN_FIELD");
  }
}
