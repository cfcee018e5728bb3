import { bareName } from "../../forms/names.js";
import { escapeHtml } from "../../support/html.js";
import { merged } from "../../support/merged.js";
import { AwningError } from "../../support/errors.js";
import { unescaped } from "../text.js";
import { contentOf, isSet } from "./attributes.js";
import { box, choiceText } from "./choices.js";
import { itemOf } from "./declarations.js";
import type { Question } from "./field-frame.js";
import { bundleText } from "./label.js";
import { optionOf, selectBox } from "./select.js";

/** `label` and `hint` are markup. */
export interface Choice {
  readonly text: string;
  readonly label: string;
  readonly hint?: string;
}

export function boxGroup(question: Question, type: "checkbox" | "radio", options: unknown): string {
  const { open, frame } = question;
  const { name } = frame;
  const chosen = new Set(open.sourceOf(name).chosen(name, unescaped(frame.attributes.value)));
  const boxes = choicesOf(question, options).map(({ text, label, hint }, index) => {
    const id = index === 0 ? frame.id : open.drawing.uniqueId(`${frame.id}--option`);
    const hintId = hint && open.drawing.uniqueId(`${id}--hint`);
    // The fieldset carries the question's hint.
    const attributes = merged(frame.attributes, { id, "aria-describedby": hintId || undefined });
    const input = box(open, type, name, attributes, text, chosen.has(text));
    const note = hint ? `<div class="hint" id="${hintId}">${hint}</div>` : "";
    return `<div class="choice">${input}<label for="${id}">${label}</label>${note}</div>`;
  });
  return boxes.join("");
}

export function dropDown(question: Question, options: unknown): string {
  const { open, field, frame } = question;
  const isList = field.type === "list";
  const choices = choicesOf(question, options);
  // Without a blank option, a browser would answer with the first one on the person's behalf.
  const needsBlank = !isList && !choices.some(({ text }) => text === "");
  const blank = needsBlank
    ? `<option value="">${escapeHtml(open.page.translator.t("awning.field.choose"))}</option>`
    : "";
  return selectBox(open, frame.name, frame.attributes, (select) => {
    return blank + choices.map(({ text, label }) => optionOf(select, text, label)).join("");
  });
}

function choicesOf(question: Question, options: unknown): readonly Choice[] {
  if (Array.isArray(options)) return options.map((option) => givenChoice(question, option));
  return (question.frame.choices ??= declaredChoices(question));
}

function declaredChoices(question: Question): Choice[] {
  const {
    open,
    field,
    frame: { name },
  } = question;
  const { type, values } = itemOf(field);
  if (values) return values.map((text) => ({ text, label: escapeHtml(open.form.optionLabel(name, text)) }));
  if (type === "boolean") return [yesOrNo(question, "true", "yes"), yesOrNo(question, "false", "no")];
  const fix = "Give it options: a list of { value, label }.";
  throw new AwningError("AWN_BAD_TEMPLATE", `The field "${name}" has no options to choose from.`, { fix });
}

function givenChoice({ open: { form }, frame: { name } }: Question, option: unknown): Choice {
  const isPair = typeof option === "object" && option !== null && "value" in option;
  const { value, label, hint } = (isPair ? option : { value: option }) as Record<string, unknown>;
  const text = choiceText(form, name, value);
  return { text, label: contentOf(label ?? text), hint: isSet(hint) ? contentOf(hint) : "" };
}

function yesOrNo({ open: { page, form }, frame: { name }, field }: Question, text: string, word: string): Choice {
  const key = field.options.labels?.[text] ?? `awning.field.${word}`;
  const label = bundleText(page, form, `${bareName(name)}.${text}`) ?? page.translator.t(key, [], form.scopes);
  return { text, label: escapeHtml(label) };
}
