import { createHash } from "node:crypto";
import type { Field, Fields } from "../../forms/field.js";
import type { FormSetup, PreparedForm, Values } from "../../forms/form.js";
import { prepareForm } from "../../forms/prepare.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { WizardDefinition } from "../declare.js";
import type { Question, Step, StepCheck } from "../wizard.js";
import { atOption, boxesOf, keysOf, readField, type ReadField } from "./fields.js";
import { KnownAnswers, merged } from "./known-answers.js";
import { type KeyPath, mistake, type Source } from "./source.js";
import { prepareWhen } from "./when.js";

export type Forms = Omit<FormSetup, "placeOf">;

interface Site {
  readonly source: Source;
  readonly path: KeyPath;
  readonly name: string;
  readonly definition: Step["definition"];
  readonly known: KnownAnswers;
}

export function prepareSteps(source: Source, { steps }: WizardDefinition, forms: Forms): Step[] {
  const known = new KnownAnswers(source);
  return Object.entries(steps).map(([name, definition]) => {
    const step = prepareStep({ source, path: ["steps", name], name, definition, known }, forms);
    known.add(step);
    return step;
  });
}

function prepareStep(site: Site, forms: Forms): Step {
  const { source, path, name, definition, known } = site;
  const read = Object.entries(definition.fields ?? {}).map(([key, written]) =>
    readField(source, [...path, "fields", key], written as unknown as Values),
  );
  const fields = Object.fromEntries(read.map((each) => [each.name, each.field]));
  const form = formOf(site, fields, forms);
  checkParts(site, form);
  const { when, section, end = false } = definition;
  return {
    name,
    definition,
    section,
    end,
    form,
    when: when === undefined ? undefined : prepareWhen(source, [...path, "when"], when, known.fields),
    repeat: repeatOf(site, forms.limits.listLength),
    questions: questionsOf(site, read),
    comparedWith: comparedWith(fields, known),
    checks: checksOf(site, Object.keys(fields)),
    boxes: boxesOf(fields),
    stamp: stampOf(fields),
  };
}

function formOf({ source, path }: Site, fields: Fields, forms: Forms): PreparedForm {
  let atFault = path;
  const placeOf: FormSetup["placeOf"] = (bareName) =>
    source.placeOf((atFault = [...path, "fields", ...keysOf(fields, bareName)]));
  try {
    return prepareForm(fields, { ...forms, placeOf });
  } catch (error) {
    throw error instanceof AwningError ? atOption(source, atFault, error) : error;
  }
}

function checkParts({ source, path, name, definition }: Site, form: PreparedForm): void {
  const names = Object.keys(form.fields);
  if (definition.end && names.length) {
    throw mistake(
      source,
      [...path, "fields"],
      `The step "${name}" ends the run, so its fields would never be sent.`,
      "Ask for them in an earlier step.",
    );
  }
  if (definition.repeat && !names.length) {
    throw mistake(
      source,
      [...path, "repeat"],
      `The step "${name}" repeats, but has no fields.`,
      "Add the fields of one item.",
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

function repeatOf({ source, path, name, definition: { repeat } }: Site, longest: number): Step["repeat"] {
  if (!repeat) return undefined;
  const { min = 0, max = longest, title } = repeat === true ? {} : repeat;
  if (min > max)
    throw mistake(source, [...path, "repeat"], `The step "${name}" has a min above its max.`, "Swap them.");
  return { min, max, title };
}

function questionsOf({ source, path, known }: Site, read: readonly ReadField[]): Question[] {
  const readable = read.some(({ when }) => when) ? new Map(known.fields) : undefined;
  return read.map(({ name, field, as, when: written }, index) => {
    const when =
      written === undefined
        ? undefined
        : prepareWhen(source, [...path, "fields", name, "when"], written, readable ?? known.fields);
    const earlier = readable?.get(name);
    readable?.set(name, earlier ? merged(earlier, field) : field);
    const isRead = (other: ReadField): boolean => when !== undefined && (when.reads?.includes(other.name) ?? true);
    return { name, field, as, when, isFollowUp: read.slice(0, index).some(isRead) };
  });
}

function comparedWith(fields: Fields, known: KnownAnswers): Fields | undefined {
  const expressions = Object.values(fields).flatMap(expressionsOf).join(" ");
  return expressions ? Object.fromEntries([...known.fields].filter(([name]) => expressions.includes(name))) : undefined;
}

function expressionsOf({ options, item, fields = {} }: Field): string[] {
  const inner = [...(item ? [item] : []), ...Object.values(fields)].flatMap(expressionsOf);
  return options.expression ? [options.expression, ...inner] : inner;
}

/** A single-use check comes last, so that another's refusal does not waste a code. */
function checksOf({ source, path, name, definition, known }: Site, own: readonly string[]): StepCheck[] {
  const checks = [definition.check ?? []].flat().map((check): StepCheck => {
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

export function stampOf(declarations: unknown): string {
  const asText = (_: string, value: unknown): unknown =>
    value instanceof RegExp || typeof value === "bigint" ? String(value) : value;
  return createHash("sha256").update(JSON.stringify(declarations, asText)).digest("base64url").slice(0, 8);
}
