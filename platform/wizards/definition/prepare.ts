import ms, { type StringValue } from "ms";
import { AwningError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { Views } from "../../views/views.js";
import type { PageDefinition, WizardDefinition } from "../declare.js";
import type { Finisher, FinisherOptions } from "../submissions/finisher.js";
import type { Finishing, PageNames, Wizard } from "../wizard.js";
import { prepareSections } from "./sections.js";
import { type KeyPath, mistake, type Source } from "./source.js";
import { type Forms, prepareSteps, stampOf } from "./steps.js";

export interface WizardSetup {
  readonly forms: Forms;
  readonly views: Views;
  readonly finishers: readonly Finisher[];
  /** The formatters' names. */
  readonly formatted: ReadonlySet<string>;
}

const PAGES = ["review", "tasks", "saved", "done", "files"];

/** Checks what the schema cannot, and throws an `AwningError` for the first mistake. */
export function prepareWizard(source: Source, definition: WizardDefinition, setup: WizardSetup): Wizard {
  const steps = prepareSteps(source, definition, setup.forms);
  if (steps[0]?.when) {
    throw mistake(
      source,
      ["steps", steps[0].name, "when"],
      "The first step has a when, but nothing is answered yet.",
      "Remove it.",
    );
  }
  checkViews(source, definition, setup.views);
  const { review = true, name = source.name } = definition;
  const wizard: Wizard = {
    name,
    definition,
    steps,
    file: source.file,
    url: (definition.url ?? `/${source.name}`).replace(/\/$/, ""),
    sections: prepareSections(source, definition, steps),
    review: review === true ? {} : review || undefined,
    // A step may have any name, so it is the page that gives way.
    pages: Object.fromEntries(PAGES.map((page) => [page, page in definition.steps ? `_${page}` : page])) as PageNames,
    finishers: finishersOf(source, definition, setup.finishers),
    lifetime: ms((definition.expires ?? "30d") as StringValue),
    version: stampOf(steps.map((step) => [step.name, step.stamp])),
    formatted: setup.formatted,
  };
  checkFinishers(wizard, { serving: false });
  return wizard;
}

function checkViews(source: Source, { steps, review, confirmation, layout }: WizardDefinition, views: Views): void {
  const pages: [KeyPath, PageDefinition | boolean | undefined][] = [
    ...Object.entries(steps).map(([name, step]): [KeyPath, PageDefinition] => [["steps", name], step]),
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

function finishersOf(source: Source, { finish = "store" }: WizardDefinition, known: readonly Finisher[]): Finishing[] {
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

export function checkFinishers({ finishers }: Wizard, occasion: { readonly serving: boolean }): void {
  for (const { finisher, options, place } of finishers) {
    const fix = finisher.check?.(options, occasion);
    if (fix)
      throw new AwningError("AWN_BAD_WIZARD", `The finisher "${finisher.name}" cannot work as it is set up.`, {
        ...place(),
        fix,
      });
  }
}
