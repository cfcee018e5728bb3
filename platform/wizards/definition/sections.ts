import { didYouMean } from "../../support/suggestion.js";
import type { WizardDefinition } from "../declare.js";
import type { Step, Wizard } from "../wizard.js";
import { mistake, type Source } from "./source.js";

/** Sections can be done in any order, except that one waits for those whose answers it may read. */
export function prepareSections(
  source: Source,
  definition: WizardDefinition,
  steps: readonly Step[],
): Wizard["sections"] {
  const sections = new Map<string, Set<string>>();
  if (!definition.sections && steps.every(({ section }) => section === undefined)) return sections;
  steps.forEach((step, index) => {
    const earlier = steps.slice(0, index);
    const section = checkedSection(source, definition, step, earlier);
    const awaited = sections.get(section) ?? new Set();
    for (const other of earlier)
      if (other.section !== section && dependsOn(step, other)) awaited.add(other.section as string);
    sections.set(section, awaited);
  });
  const empty = Object.keys(definition.sections ?? {}).find((name) => !sections.has(name));
  if (empty)
    throw mistake(
      source,
      ["sections", empty],
      `The section "${empty}" has no steps.`,
      `Give a step section: ${empty}.`,
    );
  return sections;
}

function checkedSection(
  source: Source,
  { sections }: WizardDefinition,
  { name, section }: Step,
  earlier: readonly Step[],
): string {
  const path = ["steps", name, "section"];
  if (section === undefined)
    throw mistake(source, path, `The step "${name}" is in no section.`, "Give every step a section, or none.");
  if (sections && !Object.hasOwn(sections, section)) {
    const fix = didYouMean(section, Object.keys(sections)) ?? "Add it under sections.";
    throw mistake(source, path, `The step "${name}" is in the section "${section}", which does not exist.`, fix);
  }
  if (earlier.at(-1)?.section !== section && earlier.some((other) => other.section === section)) {
    throw mistake(
      source,
      path,
      `The step "${name}" stands apart from the rest of the section "${section}".`,
      "Move it next to them.",
    );
  }
  return section;
}

function dependsOn(step: Step, earlier: Step): boolean {
  const { check, model, options, view } = step.definition;
  // Nobody should fill in later sections only to learn that they cannot apply.
  if (earlier.end || check || model || options || view) return true;
  const given = earlier.repeat ? [earlier.name] : Object.keys(earlier.form.fields);
  const whens = [step.when, ...step.questions.map(({ when }) => when)];
  if (whens.some((when) => when && (when.reads?.some((name) => given.includes(name)) ?? true))) return true;
  return given.some((name) => step.comparedWith?.[name]);
}
