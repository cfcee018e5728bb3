import { createHash } from "node:crypto";
import type { PreparedField } from "../../forms/field.js";
import type { PreparedForm, Values } from "../../forms/form.js";
import { itemOf } from "../../forms/formats.js";
import { isStandardSchema, schemaCheck } from "../../forms/standard-schema.js";
import { didYouMean } from "../../support/suggestion.js";
import { prepareCalculation } from "./calculation.js";
import { joinFields, KnownAnswers, knownFieldOf, prepareWhen } from "./conditions.js";
import type { WizardDefinition } from "./declare.js";
import { boxesOf, type FieldSetup, prepareStepForms, readField, type StepField } from "./fields.js";
import { isContent, prepareGuidance } from "./guidance.js";
import { checkMembers } from "./check-members.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";
import type { PreparedStepCheck, Step } from "./wizard.js";

export interface StepSetup extends FieldSetup {
  readonly timeZone: string;
  /** The names of the types whose conversion is the application's own code. */
  readonly ownTypes: ReadonlySet<string>;
}

/** One step as it was written, and where. */
interface StepSite {
  readonly source: WizardSource;
  readonly path: KeyPath;
  readonly name: string;
  readonly definition: Step["definition"];
  /** A step in a loop is in the loop's section. */
  readonly section: string | undefined;
  readonly known: KnownAnswers;
  readonly timeZone: string;
}

export function prepareSteps(source: WizardSource, { steps }: WizardDefinition, setup: StepSetup): Step[] {
  return prepareWithin(source, steps, setup);
}

/** The steps at the top, or those of a loop. */
function prepareWithin(
  source: WizardSource,
  steps: WizardDefinition["steps"],
  setup: StepSetup,
  loop?: StepSite,
): Step[] {
  const path = [...(loop?.path ?? []), "steps"];
  const known = new KnownAnswers(source, path, loop?.known);
  return Object.entries(steps).map(([name, definition]) => {
    const section = loop ? loop.section : definition.section;
    const site = { source, path: [...path, name], name, definition, section, known, timeZone: setup.timeZone };
    const step = prepareStep(site, setup);
    known.add(step);
    return step;
  });
}

function prepareStep(site: StepSite, setup: StepSetup): Step {
  const { source, path, name, definition, known } = site;
  const asked = Object.entries(definition.fields ?? {}).filter(([, written]) => !isContent(written, setup));
  const read = asked.map(([key, written]) =>
    readField(source, [...path, "fields", key], written as unknown as Values, setup),
  );
  const fields = Object.fromEntries(read.map((each) => [each.name, each.field]));
  checkNesting(site);
  const { form, pageForm } = prepareStepForms(source, [...path, "fields"], fields, definition.under, setup);
  const everyField = Object.values(form.fields).flatMap(withInnerFields);
  checkStep(site, form);
  checkMembers({ source, views: setup.views, timeZone: site.timeZone }, [...path, "fields"], form.fields, known.fields);
  const { when, under, end = false } = definition;
  const steps = definition.steps && prepareWithin(source, definition.steps, setup, site);
  const questions = questionsOf(site, read, form);
  return {
    name,
    definition,
    path,
    section: site.section,
    end,
    under,
    steps,
    form,
    pageForm,
    when: when === undefined ? undefined : prepareWhen(source, [...path, "when"], when, known.fields, site.timeZone),
    repeat: repeatOf(site, setup.forms.limits.listLength),
    questions,
    guidance: prepareGuidance(site, questions, setup),
    comparedWith: comparedWith(everyField, known),
    checks: checksOf(site, steps ? [name] : Object.keys(fields), form),
    boxes: boxesOf(form.fields),
    stamp: steps ? versionOf(steps) : stampOf(fields),
    hasOwnType: everyField.some(({ type, converter }) => converter !== undefined || setup.ownTypes.has(type)),
    notationOf(input) {
      const field = itemOf(form.fieldAt(input));
      return field && (field.isPortable ? "sameInEveryLocale" : "byLocale");
    },
  };
}

function checkNesting({ source, path, name, definition, section }: StepSite): void {
  const { steps, repeat, fields, under, end } = definition;
  const refuse = (key: string, what: string, fix: string): never => {
    throw mistake(source, [...path, key], `The step "${name}" ${what}`, fix);
  };
  if (steps && !repeat) refuse("steps", "has steps, but does not repeat.", "Add repeat: true, or move them out.");
  if (steps && fields) refuse("fields", "has both steps and fields.", "Move the fields into one of its steps.");
  if (steps && end) refuse("end", "ends the run, so its steps would never be sent.", "Remove end.");
  if (definition.section !== undefined && definition.section !== section)
    refuse("section", "is in a loop, and so in the loop's section.", "Give the section to the loop.");
  if (under === undefined) return;
  if (repeat) refuse("under", "repeats, so its answers are already a list under its name.", "Remove under.");
  if (!fields) refuse("under", `has no fields to put under "${under}".`, "Remove under.");
}

function checkStep({ source, path, name, definition }: StepSite, form: PreparedForm): void {
  const names = Object.keys(form.fields);
  if (definition.end && names.length) {
    throw mistake(
      source,
      [...path, "fields"],
      `The step "${name}" ends the run, so its fields would never be sent.`,
      "Ask for them in an earlier step.",
    );
  }
  if (definition.repeat && !definition.steps && !names.length) {
    throw mistake(
      source,
      [...path, "repeat"],
      `The step "${name}" repeats, but has no fields.`,
      "Add the fields, or the steps, of one item.",
    );
  }
  const unknown = Object.keys(definition.options ?? {}).find((key) => !names.includes(key));
  if (unknown !== undefined) {
    const what = `The step "${name}" has options for "${unknown}", which is not one of its fields.`;
    throw mistake(source, [...path, "options", unknown], what, didYouMean(unknown, names), "AWN_UNKNOWN_FIELD");
  }
  const withOn = names.find((key) => form.fields[key]?.options.on !== undefined);
  if (withOn !== undefined) {
    throw mistake(
      source,
      [...path, "fields", withOn, "on"],
      `The field "${withOn}" has "on", but a step has no events to choose from.`,
      "Use when instead.",
    );
  }
}

function repeatOf({ source, path, name, definition: { repeat } }: StepSite, longest: number): Step["repeat"] {
  if (!repeat) return undefined;
  const { min = 0, max = longest, title } = repeat === true ? {} : repeat;
  if (min > max)
    throw mistake(source, [...path, "repeat"], `The step "${name}" has a min above its max.`, "Swap them.");
  return { min, max, title };
}

function questionsOf(site: StepSite, read: readonly StepField[], form: PreparedForm): Step["questions"] {
  const { source, path, known, timeZone } = site;
  // A field's condition or calculation may also read the fields above it.
  const readsOthers = read.some(({ when, compute }) => when !== undefined || compute !== undefined);
  const readable = new Map(readsOthers ? known.fields : []);
  /** The fields above whose answers only a post can tell. */
  const posted: string[] = [];
  return read.map(({ name, as, when: condition, compute: formula }) => {
    const field = form.fields[name] as PreparedField;
    const at = [...path, "fields", name];
    const when =
      condition === undefined ? undefined : prepareWhen(source, [...at, "when"], condition, readable, timeZone);
    const compute =
      formula === undefined
        ? undefined
        : prepareCalculation({ source, path: at, field, known: readable, timeZone }, formula);
    const isRead = (other: string): boolean =>
      [when, compute].some((each) => each && (each.reads?.includes(other) ?? true));
    const question = { name, field, as, when, compute, isFollowUp: posted.some(isRead) };
    readable.set(name, joinFields(readable.get(name), knownFieldOf(question)));
    if (!compute || question.isFollowUp) posted.push(name);
    return question;
  });
}

function comparedWith(fields: readonly PreparedField[], known: KnownAnswers): Step["comparedWith"] {
  const expressions = fields.flatMap(({ options }) => options.expression ?? []).join(" ");
  return expressions ? Object.fromEntries([...known.fields].filter(([name]) => expressions.includes(name))) : undefined;
}

function withInnerFields(field: PreparedField): PreparedField[] {
  const inner = field.item ? [field.item] : Object.values(field.fields ?? {});
  return [field, ...inner.flatMap(withInnerFields)];
}

/** A single-use check comes last, so that another's refusal does not waste a code. */
function checksOf(
  { source, path, name, definition, known }: StepSite,
  own: readonly string[],
  { fields }: PreparedForm,
): PreparedStepCheck[] {
  const checks = [definition.check ?? []].flat().map((check): PreparedStepCheck => {
    if (isStandardSchema(check)) return { run: schemaCheck(check, fields), vouchesFor: undefined };
    if (typeof check === "function") return { run: check, vouchesFor: undefined };
    const named = typeof check.singleUse === "object" ? check.singleUse : [];
    const unknown = named.find((each) => !known.fields.has(each) && !own.includes(each));
    if (unknown !== undefined) {
      const what = `A check of the step "${name}" names "${unknown}", which is not an earlier answer.`;
      throw mistake(
        source,
        [...path, "singleUse"],
        what,
        didYouMean(unknown, known.fields.keys()),
        "AWN_UNKNOWN_FIELD",
      );
    }
    return { run: check.run, vouchesFor: check.singleUse ? [...named, ...own] : undefined };
  });
  return checks.sort((a, b) => Number(Boolean(a.vouchesFor)) - Number(Boolean(b.vouchesFor)));
}

/** Changes with the steps and their fields. A step with no `under` must hash as it does in stored runs. */
export function versionOf(steps: readonly Step[]): string {
  return stampOf(steps.map(({ name, stamp, under }) => (under === undefined ? [name, stamp] : [name, stamp, under])));
}

function stampOf(declarations: unknown): string {
  const asText = (_: string, value: unknown): unknown =>
    value instanceof RegExp || typeof value === "bigint" ? String(value) : value;
  return createHash("sha256").update(JSON.stringify(declarations, asText)).digest("base64url").slice(0, 8);
}
