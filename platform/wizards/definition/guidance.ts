// The guidance in a definition: `content` on pages, and `type: content` between fields.
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileText } from "../../views/text-template.js";
import type { Asking } from "./answer-types.js";
import { joinFields, prepareWhen } from "./conditions.js";
import type { FieldSetup } from "./fields.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";
import type { ContentBlock, StepGuidance } from "./wizard.js";

interface GuidanceSite {
  readonly source: WizardSource;
  readonly path: KeyPath;
  readonly definition: { readonly content?: string; readonly fields?: object };
  readonly known: { readonly fields: ReadonlyMap<string, PreparedField> };
  readonly timeZone: string;
}

const KINDS = ["details", "inset", "warning"];
const KEYS = ["type", "content", "as", "label", "when"];

/** An application's own type of that name wins. */
export function isContent(written: unknown, { forms }: FieldSetup): boolean {
  return (written as Values | null)?.type === "content" && !forms.types.find("content");
}

export function prepareGuidance(
  site: GuidanceSite,
  questions: readonly { readonly name: string; readonly field: PreparedField }[],
  setup: FieldSetup,
): StepGuidance {
  const { source, path, definition, known, timeZone } = site;
  const entries = Object.entries(definition.fields ?? {}) as [string, Values][];
  const computed = entries.filter(([, written]) => written.compute !== undefined).map(([name]) => name);
  const quotable = new Set([...known.fields.keys(), ...computed]);
  checkContent(source, [...path, "content"], definition.content, quotable);

  let position = 0;
  const blocks = entries.flatMap(([name, written]): ContentBlock[] => {
    if (!isContent(written, setup)) {
      position++;
      return [];
    }
    const at = [...path, "fields", name];
    checkBlock(source, at, written);
    const {
      as,
      label,
      content,
      when: condition,
    } = written as unknown as Pick<ContentBlock, "as" | "label" | "content"> & Asking;
    checkContent(source, [...at, "content"], content, quotable);
    const above = questions.slice(0, position);
    const readable = new Map(known.fields);
    for (const question of above) readable.set(question.name, joinFields(readable.get(question.name), question.field));
    const when = condition ? prepareWhen(source, [...at, "when"], condition, readable, timeZone) : undefined;
    const isFollowUp = above.some((question) => when && (when.reads?.includes(question.name) ?? true));
    return [{ name, as, label, content, when, isFollowUp }];
  });
  return { blocks, quotable };
}

function checkBlock(source: WizardSource, path: KeyPath, written: Values): void {
  const refuse = (key: string, what: string, fix: string): never => {
    throw mistake(source, [...path, key], `The content "${path.at(-1)}" ${what}`, fix);
  };
  const { as, label, content, when } = written;
  const unknown = Object.keys(written).find((key) => !KEYS.includes(key));
  if (unknown)
    refuse(unknown, `has the unknown key "${unknown}".`, didYouMean(unknown, KEYS) ?? `It takes ${KEYS.join(", ")}.`);
  if (typeof content !== "string") refuse("content", "has no text.", "Give it content: and some Markdown.");
  if (as !== undefined && !KINDS.includes(as as string))
    refuse("as", `cannot be shown as "${as}".`, didYouMean(String(as), KINDS) ?? `Use one of ${KINDS.join(", ")}.`);
  if (typeof label !== "string" && (label !== undefined || as === "details"))
    refuse("label", "needs a label.", "Give it one, such as label: Why we ask.");
  if (when !== undefined && typeof when !== "string" && typeof when !== "function")
    refuse("when", 'has a wrong "when".', "Give a condition, such as guests > 50.");
}

/** Refuses malformed Liquid, and a name that has no answer where the text is shown. */
export function checkContent(
  source: WizardSource,
  path: KeyPath,
  content: string | undefined,
  quotable: ReadonlySet<string>,
): void {
  let variables;
  try {
    ({ variables } = compileText(content ?? ""));
  } catch (error) {
    throw error instanceof AwningError ? mistake(source, path, error.what, error.fix, error.code) : error;
  }
  const [unknown] = variables.find(([name = ""]) => !canQuote(quotable, name)) ?? [];
  if (unknown === undefined) return;
  const fix = didYouMean(unknown, quotable) ?? "Use a field that is asked on an earlier page.";
  throw mistake(source, path, `The text uses "${unknown}", which is not an earlier answer.`, fix, "AWN_UNKNOWN_FIELD");
}

export function canQuote(quotable: ReadonlySet<string>, name: string): boolean {
  return quotable.has(name) || name === "today";
}
