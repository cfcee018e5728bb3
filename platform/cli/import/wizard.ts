// A whole definition as a wizard.
import { AwningError } from "../../support/errors.js";
import { Branching } from "./branching.js";
import type { Original, SourcePage } from "./definition.js";
import { isQuestion } from "./fields.js";
import { isStepName, nameFrom, unusedName } from "./names.js";
import { OuterPages, type PageTexts } from "./outer-pages.js";
import { type OrderedPage, orderPages } from "./page-order.js";
import { ALL_RUNS, NO_RUNS, type RunSet } from "./run-sets.js";
import { type ImportedStep, StepWriter } from "./steps.js";
import { quoted, Texts } from "./texts.js";

/** A wizard as its YAML has it. */
export interface ImportedWizard {
  title?: string;
  locale: string;
  banner?: string;
  start?: PageTexts;
  tasks?: false;
  sections?: Record<string, { title: string }>;
  steps: Record<string, ImportedStep>;
  review?: PageTexts | false;
  confirmation?: PageTexts;
}

export interface Imported {
  readonly wizard: ImportedWizard;
  /** The pages that no answers lead to. */
  readonly unreachable: Record<string, ImportedStep>;
}

const FORM_KEYS =
  "name engine schema version startPage pages lists sections conditions outputs fees metadata declaration skipSummary phaseBanner feedback specialPages feeOptions";
const PAGE_KEYS =
  "id path title controller section components next repeat repeatField options config customButtonText continueButtonText showContinueButton";
/** The keys of a page's `options` that are about its table. */
const TABLE_KEYS = ["summaryDisplayMode", "customText", "maxMultiInputFieldRows"];

export function importWizard(original: Original, locale: string): Imported {
  return new WizardWriter(original).write(locale);
}

class WizardWriter {
  readonly #branching: Branching;
  readonly #texts: Texts;
  readonly #stepWriter: StepWriter;
  readonly #steps: Record<string, ImportedStep> = {};
  readonly #sections = new Map<object, [name: string, { title: string }]>();
  #loop: { section: string | undefined; step: ImportedStep } | undefined;

  constructor(private readonly original: Original) {
    this.#branching = new Branching(original);
    this.#texts = new Texts(original, this.#branching);
    this.#stepWriter = new StepWriter(original, this.#texts, this.#branching);
  }

  write(locale: string): Imported {
    const { original } = this;
    const { form, file } = original;
    for (const page of form.pages) gatherComponents(original, page);
    noteWhatIsLeft(original);
    const pages = orderPages(original);
    const outer = new OuterPages(original, this.#texts);
    // These come before any answer, and so their templates may read none.
    const title = this.#texts.plain(form.name ?? form.serviceName, form) || undefined;
    const banner = outer.banner(locale);
    const startPage = pages.find(({ role }) => role === "start")?.page;
    const start = startPage && outer.start(startPage);

    const reached = this.#followRuns(pages);
    if (!Object.keys(this.#steps).length) {
      const fix = "Give a form that asks something.";
      throw new AwningError("AWN_BAD_FILE", "It has no page with a question or with guidance.", { file, fix });
    }
    const summaries = pages.filter(({ role }) => role === "review").map(({ page }) => page);
    const summary = summaries.findLast((page) => reached.has(page)) ?? summaries[0];
    const afterSummary = pages.find(({ page }) => page === summary)?.links[0]?.to;
    if (afterSummary)
      original.note(afterSummary, "The pages from here on now come before the review, and not after it.");

    const sections = this.#sections.size ? Object.fromEntries(this.#sections.values()) : undefined;
    const steps = this.#steps;
    const [review, confirmation] = [outer.review(summary, summaries), outer.confirmation()];
    const wizard: ImportedWizard = {
      title,
      locale,
      banner,
      start,
      tasks: sections && false,
      sections,
      steps,
      review,
      confirmation,
    };
    const unreachable = pages
      .filter((node) => becomesStep(node) && !reached.has(node.page))
      .flatMap(({ page }) => {
        original.note(page, "No answers lead to this page. It is in a comment at the end of the wizard.");
        return this.#stepWriter.stepsOf({ page, runs: NO_RUNS, repeats: true });
      });
    return { wizard, unreachable: Object.fromEntries(unreachable) };
  }

  /** Sends all possible runs along the links, and writes a step for each page that some reach. Gives those pages. */
  #followRuns(pages: OrderedPage[]): Set<SourcePage> {
    const { sets } = this.#branching;
    const arriving = new Map([[pages[0]?.page, ALL_RUNS]]);
    const send = (runs: RunSet, to: SourcePage | undefined): unknown =>
      arriving.set(to, sets.or(arriving.get(to) ?? NO_RUNS, runs));
    const where = (runs: RunSet, condition: string | undefined, at: object): RunSet =>
      condition && runs !== NO_RUNS ? sets.and(runs, this.#branching.runsOf(condition, at)) : runs;
    const reached = new Set<SourcePage>();
    let unended = ALL_RUNS;

    for (const [index, node] of pages.entries()) {
      const { page, role, condition, links } = node;
      const offered = arriving.get(page) ?? NO_RUNS;
      let runs = where(offered, condition, page);
      send(sets.without(offered, runs), pages[index + 1]?.page);
      if (role === "passed") {
        const name = this.#texts.plain(page.title, page) || page.path;
        this.original.note(page, `The page ${quoted(name)} has nothing to ask or show, and is left out.`);
      }
      if (runs === NO_RUNS) continue;
      reached.add(page);
      if (becomesStep(node)) this.#addSteps(node, runs, unended);
      if (role === "end") unended = sets.without(unended, runs);
      for (const link of role === "end" ? [] : links) {
        const taken = where(runs, link.condition, link.at);
        send(taken, link.to);
        runs = sets.without(runs, taken);
      }
    }
    return reached;
  }

  #addSteps({ page, role }: OrderedPage, runs: RunSet, unended: RunSet): void {
    const when = this.#branching.when(runs, unended);
    const section = this.#sectionOf(page);
    const button = this.#texts.plain(page.customButtonText ?? page.continueButtonText, page) || undefined;
    const inLoop = Boolean(page.repeatField && page.components?.some(isQuestion));
    for (const [name, step] of this.#stepWriter.stepsOf({ page, runs, repeats: inLoop })) {
      if (inLoop) this.#addToLoop(page, name, { section, when, ...step, button });
      else this.#steps[name] = { section, when, end: role === "end" || undefined, ...step, button };
    }
    if (!inLoop) this.#loop = undefined;
  }

  /** XGov repeats the pages of a section that have a `repeatField`, as often as that answer says. */
  #addToLoop(page: SourcePage, name: string, { section, when, ...step }: ImportedStep): void {
    let loop = this.#loop?.section === page.section ? this.#loop?.step : undefined;
    if (!loop || (loop.when && loop.when !== when)) {
      loop = { section, when, repeat: { min: 1 } };
      this.#steps[this.#stepWriter.listName(page.section ?? `${name}List`, page)] = loop;
      this.#loop = { section: page.section, step: loop };
      const what = `People now add as many items as they need: the count is not taken from ${page.repeatField}.`;
      this.original.note(page, what, "repeatField");
    }
    loop.steps = { ...loop.steps, [name]: { when: when === loop.when ? undefined : when, ...step } };
  }

  #sectionOf(page: SourcePage): string | undefined {
    const section = this.original.form.sections?.find(
      ({ id, name }) => page.section && [id, name].includes(page.section),
    );
    const title = section && this.#texts.plain(section.title, section);
    if (page.section && !section) this.original.note(page, `Its section "${page.section}" is not defined.`, "section");
    if (!section || !title) return undefined;
    if (section.hideTitle) {
      // MHCLG's builder puts every page in a section of this name.
      if (section.name !== "FabDefault")
        this.original.note(section, `The section ${quoted(title)} hides its title, and is left out.`);
      return undefined;
    }
    if (!this.#sections.has(section)) {
      // The designers make up names of six random letters, in both cases.
      const { name: written = "" } = section;
      const base = isStepName(written) && written === written.toLowerCase() ? written : nameFrom(title, "section");
      const name = unusedName(base, (each) => [...this.#sections.values()].some(([other]) => other === each));
      this.#sections.set(section, [name, { title }]);
    }
    return this.#sections.get(section)?.[0];
  }
}

function becomesStep({ page, role }: OrderedPage): boolean {
  return role === "step" || role === "end" || (role === "review" && Boolean(page.components?.some(isQuestion)));
}

/** DEFRA's own controllers take guidance from a page's `config`, and UKHSA has some under the button. */
function gatherComponents(original: Original, page: SourcePage): void {
  const { config = {}, components = [], componentsAfter = [] } = page;
  const keys = Object.keys(config).filter(
    (key) => typeof config[key] === "string" && /<\/(p|div|ul|h\d)>/.test(config[key]),
  );
  const configured = keys.map((key) => original.standIn(config, { type: "Html", content: config[key] as string }));
  page.components = [...configured, ...components, ...componentsAfter];
  original.noteOthers(config, keys, "controller's setting");
}

function noteWhatIsLeft(original: Original): void {
  const { form } = original;
  for (const output of form.outputs ?? []) {
    const what = `The ${output.type ?? "email"} output is not carried over.`;
    original.note(output, `${what} The wizard stores its answers: add a finisher to send them on.`);
  }
  for (const fee of form.fees ?? []) {
    original.note(fee, `The fee "${fee.description}" is not carried over: the wizard takes no payment.`);
  }
  original.noteOthers(form, FORM_KEYS.split(" "), "setting");
  original.noteOthers(form.metadata, ["isWelsh", "confirmationContent"], "metadata");
  const pageKeys = [...PAGE_KEYS.split(" "), "componentsAfter", ...(form.engine === "V2" ? ["condition"] : [])];
  for (const page of form.pages) {
    original.noteOthers(page, pageKeys, "page's");
    original.noteOthers(page.options, TABLE_KEYS, "page's option");
  }
}
