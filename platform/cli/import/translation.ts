// The texts of a twin in another language, under the bundle keys of the wizard that it mirrors.
import type { ImportedField } from "./fields.js";
import type { ImportedStep } from "./steps.js";
import type { ImportedWizard } from "./wizard.js";

export interface Translation {
  /** By key, without the wizard's name. */
  readonly texts: Map<string, string>;
  /** The keys that the twin has no text for. */
  readonly missing: string[];
  /** The fields whose options have other values in the twin, and so were matched by their order. */
  readonly guessed: string[];
  /** The twin's texts that have no place in the wizard. */
  readonly unused: string[];
}

type Named<T> = [name: string, value: T];

/** Pairs those that `isSame` accepts, and then the rest in order, if as many are left of each. */
function pair<T>(ours: T[], theirs: T[], ...tests: ((our: T, their: T) => boolean)[]): [T, T | undefined][] {
  const pairs = new Map<T, T>();
  const free = new Set(theirs);
  for (const isSame of tests) {
    for (const our of ours.filter((each) => !pairs.has(each))) {
      const their = [...free].find((each) => isSame(our, each));
      if (their !== undefined && free.delete(their)) pairs.set(our, their);
    }
  }
  const rest = free.size === ours.length - pairs.size ? [...free] : [];
  return ours.map((our) => [our, pairs.get(our) ?? rest.shift()]);
}

const fieldsOf = (holder: ImportedStep | ImportedField | undefined, isGuidance: boolean): Named<ImportedField>[] =>
  Object.entries(holder?.fields ?? {}).filter(([, { type }]) => (type === "content") === isGuidance);

export function translate(wizard: ImportedWizard, twin: ImportedWizard): Translation {
  const texts = new Map<string, string>();
  const missing: string[] = [];
  const guessed = new Set<string>();
  const add = (key: string, ours: string | undefined, theirs: string | undefined): void => {
    if (theirs && !theirs.startsWith("awning.")) texts.set(key, theirs);
    else if (ours && !ours.startsWith("awning.")) missing.push(key);
  };

  const addField = (key: string, ours: ImportedField, theirs: ImportedField | undefined): void => {
    if (ours.label) add(key, ours.label, theirs?.label);
    add(`${key}.hint`, ours.hint, theirs?.hint);
    add(`${key}.content`, ours.content, theirs?.content);
    if (ours.short) add(`${key}.short`, ours.short, theirs?.short ?? theirs?.label);
    for (const [rule, text] of Object.entries(ours.errors ?? {}))
      add(`${key}.errors.${rule}`, text, theirs?.errors?.[rule]);
    const [our, their] = [ours.item ?? ours, theirs?.item ?? theirs];
    for (const [value, other] of pair(our.values ?? [], their?.values ?? [], (a, b) => a === b)) {
      if (other !== undefined && other !== value) guessed.add(key);
      add(`${key}.${value}`, our.labels?.[value] ?? value, other && (their?.labels?.[other] ?? other));
      add(`${key}.${value}.hint`, our.hints?.[value], other && their?.hints?.[other]);
    }
    addFields(`${key}.`, ours, theirs);
  };
  const addFields = (prefix: string, ours: ImportedStep | ImportedField, theirs: typeof ours | undefined): void => {
    const questions = pair(fieldsOf(ours, false), fieldsOf(theirs, false), ([a], [b]) => a === b);
    const guidance = pair(fieldsOf(ours, true), fieldsOf(theirs, true), ([, a], [, b]) => a.as === b.as);
    for (const [[name, field], other] of [...questions, ...guidance]) addField(prefix + name, field, other?.[1]);
  };

  const addSteps = (ours: ImportedWizard["steps"], theirs: ImportedWizard["steps"]): void => {
    const namesOf = ([, step]: Named<ImportedStep>): string[] => fieldsOf(step, false).map(([name]) => name);
    const pairs = pair(
      Object.entries(ours),
      Object.entries(theirs),
      (a, b) => a[1].when === b[1].when && String(namesOf(a)) === String(namesOf(b)),
      (a, b) => namesOf(a).some((name) => namesOf(b).includes(name)),
    );
    for (const [[name, step], [, other] = []] of pairs) {
      // Only one of the two may have made its question the heading.
      const heading = other?.title ?? fieldsOf(other, false)[0]?.[1].label;
      add(`steps.${name}.title`, step.title, step.title ? heading : other?.title);
      add(`steps.${name}.content`, step.content, other?.content);
      add(`steps.${name}.button`, step.button, other?.button);
      add(`steps.${name}.heading`, step.repeat?.heading, other?.repeat?.heading);
      add(`steps.${name}.item`, step.repeat?.title, other?.repeat?.title);
      if (step.section && other?.section && !texts.has(`sections.${step.section}.title`)) {
        add(`sections.${step.section}.title`, undefined, twin.sections?.[other.section]?.title);
      }
      addFields("", step, other);
      addSteps(step.steps ?? {}, other?.steps ?? {});
    }
  };

  add("wizard.title", wizard.title, twin.title);
  // The banner's words are the importer's own, which it has in only two languages.
  add("wizard.banner", wizard.banner, twin.banner === wizard.banner ? undefined : twin.banner);
  for (const page of ["start", "review", "confirmation"] as const) {
    const [ours, theirs] = [wizard[page] || {}, twin[page] || {}];
    for (const key of ["title", "content"] as const) add(`${page}.${key}`, ours[key], theirs[key]);
  }
  addSteps(wizard.steps, twin.steps);

  const used = new Set(texts.values());
  const unused = textsIn({ ...twin, banner: undefined }).filter(
    (text) => !used.has(text) && !text.startsWith("awning."),
  );
  return { texts, missing, guessed: [...guessed], unused: [...new Set(unused)] };
}

function textsIn(value: object, isAllText = false): string[] {
  return Object.entries(value).flatMap(([key, each]) => {
    if (typeof each === "string")
      return isAllText || /^(title|label|hint|short|content|heading|button)$/.test(key) ? [each] : [];
    return each && typeof each === "object" ? textsIn(each, /^(labels|hints|errors)$/.test(key)) : [];
  });
}
