import ms, { type StringValue } from "ms";
import { field } from "../../forms/declare.js";
import { prepareForm } from "../../forms/prepare.js";
import { AwningError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { Views } from "../../views/views.js";
import { answerNamesOf, everyStep, type PageNames } from "../engine/steps.js";
import type { PageDefinition, WizardDefinition } from "./declare.js";
import type { Finisher, FinisherOptions } from "./finisher.js";
import { prepareService, type ServiceContext } from "./service.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";
import { prepareSteps, type StepSetup, versionOf } from "./steps.js";
import type { PreparedFinisher, Step, Wizard } from "./wizard.js";

export interface WizardSetup extends StepSetup, ServiceContext {
  readonly finishers: readonly Finisher[];
  /** They only write to the database, so they never keep a request waiting. */
  readonly builtInFinishers: ReadonlySet<object>;
}

const SAVED_LINK_FIELDS = { savedLinkAddress: field.email({ required: true, label: "awning.savedLink.label" }) };
const PAGES = ["review", "tasks", "saved", "cancel", "done", "files"];

/** Checks what the schema cannot, and throws an `AwningError` for the first mistake. */
export function prepareWizard(source: WizardSource, definition: WizardDefinition, setup: WizardSetup): Wizard {
  const steps = prepareSteps(source, definition, setup);
  if (steps[0]?.when) {
    throw mistake(
      source,
      ["steps", steps[0].name, "when"],
      "The first step has a when, but nothing is answered yet.",
      "Remove it.",
    );
  }
  checkViews(source, definition, steps, setup.views);
  const { review = true, name = source.name } = definition;
  const finishers = finishersOf(source, definition, setup.finishers);
  const wizard: Wizard = {
    ...prepareService(source, definition, steps, setup),
    name,
    definition,
    steps,
    file: source.file,
    url: (definition.url ?? `/${source.name}`).replace(/\/$/, ""),
    sections: prepareSections(source, definition, steps),
    review: review === true ? {} : review || undefined,
    // A step may have any name, so it is the page that gives way.
    pages: Object.fromEntries(PAGES.map((page) => [page, page in definition.steps ? `_${page}` : page])) as PageNames,
    finishers,
    hasOwnFinisher: finishers.some(({ finisher }) => !setup.builtInFinishers.has(finisher)),
    savedLinkForm: prepareForm(SAVED_LINK_FIELDS, { ...setup.forms, placeOf: () => ({ file: source.file }) }),
    lifetime: ms((definition.expires ?? "30d") as StringValue),
    version: versionOf(steps),
  };
  checkFinishers(wizard, { serving: false });
  return wizard;
}

function checkViews(
  source: WizardSource,
  { start, review, confirmation, layout }: WizardDefinition,
  steps: readonly Step[],
  views: Views,
): void {
  const pages: [KeyPath, PageDefinition | boolean | undefined][] = [
    ...everyStep(steps).map(([, step]): [KeyPath, PageDefinition] => [step.path, step.definition]),
    [["start"], start],
    [["review"], review],
    [["confirmation"], confirmation],
  ];
  for (const [path, page] of pages) {
    if (typeof page !== "object" || page.view === undefined || views.find(page.view)) continue;
    const fix = didYouMean(page.view, views.names()) ?? `Create views/${page.view}.liquid.`;
    throw mistake(source, [...path, "view"], `There is no view "${page.view}".`, fix, "AWN_MISSING_VIEW");
  }
  if (layout !== undefined && !views.find(layout)) {
    throw mistake(
      source,
      ["layout"],
      `There is no layout "${layout}".`,
      didYouMean(layout, views.names()),
      "AWN_MISSING_LAYOUT",
    );
  }
}

function finishersOf(
  source: WizardSource,
  { finish = "store" }: WizardDefinition,
  known: readonly Finisher[],
): PreparedFinisher[] {
  return [finish].flat().map((written, index) => {
    const path = Array.isArray(finish) ? ["finish", index] : ["finish"];
    const place = (): Place => source.placeOf(path);
    if (typeof written === "function") return { finisher: { name: "finish", finish: written }, options: {}, place };
    if (typeof written === "object" && typeof written.finish === "function")
      return { finisher: written as Finisher, options: {}, place };
    const [name, options] =
      typeof written === "string" ? [written, {}] : (Object.entries(written)[0] as [string, FinisherOptions]);
    const finisher = known.find((each) => each.name === name);
    if (finisher) return { finisher, options: options ?? {}, place };
    const fix = didYouMean(
      name,
      known.map((each) => each.name),
    );
    throw mistake(source, path, `There is no finisher "${name}".`, fix, "AWN_UNKNOWN_EXTENSION");
  });
}

export function checkFinishers({ finishers }: Wizard, phase: { readonly serving: boolean }): void {
  for (const { finisher, options, place } of finishers) {
    const fix = finisher.check?.(options, phase);
    if (fix)
      throw new AwningError("AWN_BAD_WIZARD", `The finisher "${finisher.name}" cannot work as it is set up.`, {
        ...place(),
        fix,
      });
  }
}

/** Sections can be done in any order, except that one waits for those whose answers it may read. */
function prepareSections(
  source: WizardSource,
  definition: WizardDefinition,
  steps: readonly Step[],
): Wizard["sections"] {
  const sections = new Map<string, Set<string>>();
  if (!definition.sections && steps.every(({ section }) => section === undefined)) return sections;
  if (definition.tasks === false) {
    // They are only captions then, so a step may be in none, and a section may be left and entered again.
    for (const step of steps) if (step.section !== undefined) checkedSection(source, definition, step, []);
    return sections;
  }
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
  source: WizardSource,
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
  if (step.steps?.some((inner) => dependsOn(inner, earlier))) return true;
  // Nobody should fill in later sections only to learn that they cannot apply.
  if (everyStep([earlier]).some(([, { end }]) => end) || check || model || options || view) return true;
  const given = answerNamesOf(earlier);
  const whens = [step.when, ...step.questions.flatMap(({ when, compute }) => [when, compute])];
  if (whens.some((when) => when && (when.reads?.some((name) => given.includes(name)) ?? true))) return true;
  return given.some((name) => step.comparedWith?.[name]);
}
