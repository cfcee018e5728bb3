import type { ControllerRequest } from "../../actions/controller.js";
import type { Field } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { spellKey } from "../../forms/names.js";
import { isRecord } from "../../forms/starting-values.js";
import type { Loaded } from "../declare.js";
import type { Step } from "../wizard.js";
import { accept, type Entry, stateOf } from "./progress.js";
import type { Run } from "./run.js";

type Texts = [name: string, texts: string[]][];

/** Fills a new run from what `load` gave, as if it had been typed. It is validated like any other answer. */
export function fillRun({ wizard, request, progress }: Run, { answers = {}, answered }: Loaded): void {
  for (const step of wizard.steps) {
    const items: Values[] = step.repeat ? (answers[step.name] ?? []) : [answers];
    const isGiven = step.repeat ? step.name in answers : step.questions.some(({ name }) => name in answers);
    if (!isGiven && !(answered && !step.questions.length)) continue;
    const state = stateOf(progress, step.name);
    items.forEach((values, id) => accept(state, entryFrom(request, step, values, id)));
    state.done = answered;
  }
  if (answered) progress.asksOnlyGaps = true;
}

function entryFrom(request: ControllerRequest, step: Step, values: Values, id: number): Entry {
  const given = step.questions.filter(({ name }) => name in values);
  const texts = Object.fromEntries(given.flatMap(({ name, field }) => textsFrom(request, name, field, values[name])));
  return { id, texts, locale: request.context.locale, exact: Object.keys(texts), asked: given.map(({ name }) => name) };
}

function textsFrom(
  request: ControllerRequest,
  name: string,
  { type, item, fields, ...field }: Field,
  value: unknown,
): Texts {
  if (value === null || value === undefined || type === "password" || type === "file") return [];
  if (fields)
    return Object.entries(fields).flatMap(([key, member]) =>
      textsFrom(request, `${name}.${key}`, member, (value as Values)[key]),
    );
  if (!item) return [[name, [request.formats.offered({ type, ...field }, value, { exact: true }, request.context)]]];
  if (Array.isArray(value) && !item.fields && !item.item && (item.values || field.options.split)) {
    return [[name, value.flatMap((each) => textsFrom(request, name, item, each)[0]?.[1] ?? [])]];
  }
  const entries = Array.isArray(value) || isRecord(value) ? Object.entries(value) : [];
  return entries.flatMap(([key, each]) => textsFrom(request, name + spellKey(key), item, each));
}
