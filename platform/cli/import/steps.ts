// One page of the original as a step, or as several where a table stands among other questions.
import type { AskedQuestion, Branching } from "./branching.js";
import { type Loose, looseOf, numberOf, type Original, type SourceComponent, type SourcePage } from "./definition.js";
import { type ImportedField, type ImportedQuestion, importQuestion, isContent, isQuestion } from "./fields.js";
import { isFieldName, isStepName, nameFrom, unusedName } from "./names.js";
import { controllerOf } from "./page-order.js";
import { NO_RUNS, type RunSet } from "./run-sets.js";
import { quoted, sameWords, type Texts } from "./texts.js";

/** A step as the wizard's YAML has it. */
export interface ImportedStep {
  section?: string;
  when?: string;
  title?: string;
  end?: boolean;
  repeat?: { min?: number; max?: number; title?: string; heading?: string };
  content?: string;
  button?: string;
  fields?: Record<string, ImportedField>;
  steps?: Record<string, ImportedStep>;
}

type NamedField = [name: string, field: ImportedField];

/** Where a page stands. */
export interface PageSite {
  readonly page: SourcePage;
  readonly runs: RunSet;
  /** Its answers belong to one item of a list. */
  readonly repeats: boolean;
}

const BLOCK_NAMES = { details: "help", inset: "note", warning: "warning" };

export class StepWriter {
  readonly #stepNames = new Set<string>();
  /** The names of lists and of guidance, which no question may have. */
  readonly #otherNames = new Set<string>();
  readonly #originalNames: Set<string | undefined>;

  constructor(
    private readonly original: Original,
    private readonly texts: Texts,
    private readonly branching: Branching,
  ) {
    const questions = original.form.pages.flatMap(({ components = [] }) => components.filter(isQuestion));
    this.#originalNames = new Set(
      questions.flatMap(({ name, children = [] }) => [name, ...children.map((child) => child.name)]),
    );
  }

  stepsOf(site: PageSite): [name: string, step: ImportedStep][] {
    const { page } = site;
    const title = this.texts.plain(page.title, page);
    // The designers add six random letters to a path that is taken.
    const name = nameFrom(page.path.replace(/-(?=[a-z]*[A-Z])[A-Za-z]{6}$/, ""), "page");
    const groups: SourceComponent[][] = [[]];
    for (const component of page.components ?? []) {
      const asked = groups.at(-1)?.filter(isQuestion) ?? [];
      if (isQuestion(component) && asked.length && [component, ...asked].some(isTable)) groups.push([]);
      groups.at(-1)?.push(component);
    }
    if (groups.length > 1) this.original.note(page, "Its table is now on a page of its own.");
    // Beside a table, the controller repeats only the table.
    const pageRepeats = groups.length === 1 && (page.repeat || /^repeat(ingfield)?$/.test(controllerOf(page)));
    return groups.map((components) => {
      const table = components.find(isTable);
      if (table) return this.#table(site, components, table, title);
      if (!components.some(isQuestion) || !pageRepeats) {
        return [this.#stepName(name), this.#step(site, components, title)];
      }
      const { options = {}, schema = {} } = page.repeat ?? {};
      const repeat = { ...limitsOf(schema, 1), title: this.texts.plain(options.title, page) || undefined };
      return [
        this.listName(options.name ?? name, page),
        { repeat, ...this.#step({ ...site, repeats: true }, components, title) },
      ];
    });
  }

  /** A repeated step's name is that of its answer too. */
  listName(wanted: string, at: object): string {
    const isAnswer = (name: string): boolean => this.branching.questions.some((question) => question.name === name);
    const base = isStepName(wanted) ? wanted : nameFrom(wanted, "list");
    const name = unusedName(base, (each) => this.#stepNames.has(each) || this.#otherNames.has(each) || isAnswer(each));
    if (name !== wanted) this.original.note(at, `The list "${wanted}" is now named "${name}".`);
    this.#otherNames.add(name);
    return this.#stepName(name);
  }

  #stepName(wanted: string): string {
    const name = unusedName(wanted, (each) => this.#stepNames.has(each));
    this.#stepNames.add(name);
    return name;
  }

  /** MHCLG's MultiInputField asks for its children once for each row. */
  #table(site: PageSite, components: SourceComponent[], table: SourceComponent, title: string): [string, ImportedStep] {
    const { original, texts } = this;
    const { children = [], options = {}, schema = {} } = table;
    const name = this.listName(table.name ?? "rows", table);
    const caption = texts.plain(table.title, table);
    const shown = [
      title,
      ...children.map((child) => texts.plain(child.title, child)),
      ...texts.flat(components.filter(isContent)).split("\n"),
    ];
    const heading =
      options.hideTitle || !title || shown.some((text) => sameWords(text, caption))
        ? ""
        : `<h2>${original.text(table.title)}</h2>`;
    const above = original.standIn(table, { type: "Html", content: heading });
    const hint = texts.plain(table.hint, table);
    if (hint) original.note(table, `Its hint is left out, as the original never shows it: "${hint}"`);
    const step = this.#step(
      { ...site, repeats: true },
      components.flatMap((each) => (each === table ? [above, ...children] : each)),
      title || caption,
      false,
    );

    const questions = Object.values(step.fields ?? {}).filter(({ type }) => type !== "content");
    const columns = Array.isArray(options.columnTitles)
      ? options.columnTitles.map((column) => texts.plain(column, table))
      : [];
    questions.forEach((field, index) => {
      const column = columns.length >= questions.length ? columns[index] : undefined;
      if (column && !sameWords(column, field.label ?? "")) field.short ??= column;
    });
    original.noteOthers(
      options,
      ["columnTitles", "required", "prefix", "classes", "hideTitle", "optionalText", "maxMultiInputFieldRows"],
      "option",
    );
    const { samePageTitle, separatePageTitle, samePageTableItemName } = looseOf(site.page.options?.customText);
    const max = options.maxMultiInputFieldRows ?? site.page.options?.maxMultiInputFieldRows;
    const limits = limitsOf({ max, ...schema }, options.required === false ? 0 : 1);
    const [itemName, listHeading] = [samePageTableItemName, samePageTitle || separatePageTitle].map(
      (text) => texts.plain(text, table) || undefined,
    );
    return [name, { repeat: { ...limits, title: itemName, heading: listHeading }, ...step }];
  }

  #step(site: PageSite, components: SourceComponent[], title: string, mayLoseTitle = true): ImportedStep {
    const fields: NamedField[] = [];
    for (const component of components) this.#add(fields, site, component, site.runs, undefined);

    const questions = fields.map(([, field]) => field).filter(({ type }) => type !== "content");
    const [lone] = mayLoseTitle && questions.length === 1 && !questions[0]?.when ? questions : [];
    let heading: string | undefined = title || undefined;
    if (lone && title && (!lone.label || sameWords(title, lone.label))) {
      [lone.label, heading] = [title, undefined];
    } else if (lone && title.endsWith("?") && !lone.label?.endsWith("?") && !lone.short && lone.as !== "checkbox") {
      // The page asks the question, and the field's own title is for the summary.
      [lone.short, lone.label, heading] = [lone.label, title, undefined];
    }

    const first = fields[0]?.[1];
    const leading = first && isPlainContent(first) ? fields.shift()?.[1].content : undefined;
    const content = withoutHeading(leading ?? "", title) || undefined;
    for (const entry of fields.filter(([name]) => !name)) {
      const base = BLOCK_NAMES[entry[1].as as keyof typeof BLOCK_NAMES] ?? "guidance";
      entry[0] = unusedName(base, (each) => this.#otherNames.has(each) || this.#originalNames.has(each));
      this.#otherNames.add(entry[0]);
    }
    return { title: heading, content, fields: fields.length ? nested(fields) : undefined };
  }

  /** Guidance gets its name later, since it may yet join its neighbour. */
  #add(fields: NamedField[], site: PageSite, component: SourceComponent, runs: RunSet, when: string | undefined): void {
    const { original, texts, branching } = this;
    const addBlocks = (condition: string | undefined, shown = component): void => {
      for (const { as, label, content } of texts.blocksOf(shown)) {
        const last = fields.at(-1)?.[1];
        if (last && isPlainContent(last) && !as && !condition) last.content = joined(last.content ?? "", content);
        else fields.push(["", { type: "content", as, when: condition, label, content }]);
      }
    };
    if (isContent(component)) {
      const condition = component.options?.condition;
      if (typeof condition !== "string" || !condition || runs === NO_RUNS) return addBlocks(when);
      const shown = branching.sets.and(runs, branching.runsOf(condition, component));
      if (shown !== NO_RUNS) return addBlocks(branching.when(shown, site.runs));
      return original.note(
        component,
        `No answers make its condition hold, so it is left out: ${quoted(texts.flat([component]))}`,
      );
    }
    if (!isQuestion(component)) return texts.noteUnasked(component);

    if (component.type === "DeclarationField") addBlocks(when);
    const imported = importQuestion(original, texts, component);
    const { field, kind, options, followUps } = imported;
    if (when) field.when = when;
    sayOnce(fields, field, component.options?.hideTitle === true);
    field.hint = texts.hint(field.hint ?? "");
    const name = this.#fieldName(fields, { ...site, runs }, component, imported);
    fields.push([name, field]);
    const originalName = component.name ?? name;
    const question = {
      name,
      originalName,
      section: site.page.section,
      kind,
      options,
      runs,
      required: field.required === true,
    };
    if (!site.repeats) branching.questions.push(question);
    const instructions = original.text(component.options?.instructionText);
    if (instructions) addBlocks(when, original.standIn(component, { type: "Markdown", content: instructions }));
    for (const { value, component: followUp } of followUps) {
      const chosen = branching.chosen(question, value);
      this.#add(fields, site, followUp, chosen.runs, chosen.text);
    }
  }

  #fieldName(
    fields: NamedField[],
    site: PageSite,
    component: SourceComponent,
    { kind, followUps }: ImportedQuestion,
  ): string {
    const { sets, questions } = this.branching;
    const written = component.name ?? "";
    const [outer = "", ...members] = written.split(".");
    const isMember = members.length === 1 && !this.#originalNames.has(outer) && !component.list;
    // Liquid cannot read a name such as "4LZ9to", which matters only if a condition has to.
    const isUnread = (): boolean =>
      !followUps.length && !JSON.stringify(this.original.form.conditions ?? []).includes(component.id ?? written);
    const isAllowed =
      isFieldName(written) ||
      (/^\d+[A-Za-z_-][\w-]*$/.test(written) && isUnread()) ||
      (isMember && [outer, ...members].every(isFieldName));
    const base = isAllowed ? written : nameFrom(written || this.texts.plain(component.title, component), "answer");
    // Branches that exclude each other may share a name.
    const clashes = (other: AskedQuestion): boolean =>
      other.kind !== kind || sets.and(other.runs, site.runs) !== NO_RUNS;
    const isTaken = (name: string): boolean =>
      (name !== written && this.#originalNames.has(name)) ||
      fields.some(([other]) => other === name) ||
      (!site.repeats &&
        (this.#otherNames.has(name) || questions.some((other) => other.name === name && clashes(other))));
    const name = unusedName(base, isTaken);
    if (written && name !== written) {
      const reason = isAllowed ? "another answer has that name" : "Awning does not allow that name";
      this.original.note(component, `The field "${written}" is now named "${name}", since ${reason}.`);
    }
    return name;
  }
}

const isTable = ({ type, children }: SourceComponent): boolean =>
  type === "MultiInputField" && Boolean(children?.some(isQuestion));

const isPlainContent = ({ type, as, when }: ImportedField): boolean => type === "content" && !as && !when;

/** A heading that repeats the words just above it adds nothing. */
function withoutHeading(markdown: string, above: string): string {
  return markdown.replace(/^#+ (.*)\n*/, (line, words: string) => (sameWords(words, above) ? "" : line));
}

function joined(first: string, second: string): string {
  return `${first}\n\n${withoutHeading(second, first.slice(first.lastIndexOf("\n") + 1))}`.trimEnd();
}

function limitsOf(schema: Loose, least: number): { min?: number; max?: number } {
  const max = numberOf(schema.max) || undefined;
  return { min: Math.min(numberOf(schema.min) ?? least, max ?? Infinity) || undefined, max };
}

/** A form that hides a label often writes the same words in the hint or just above. Awning always shows the label. */
function sayOnce(fields: NamedField[], field: ImportedField, isLabelHidden: boolean): void {
  const isLabel = (paragraph: string): boolean => field.label !== undefined && sameWords(paragraph, field.label);
  const hint = field.hint?.split("\n\n") ?? [];
  if (hint[0] && isLabel(hint[0])) hint.shift();
  const above = fields.at(-1)?.[1];
  const paragraphs =
    above && isLabelHidden && isPlainContent(above) && !above.content?.includes("{%")
      ? (above.content?.split("\n\n") ?? [])
      : [];
  const index = paragraphs.findLastIndex(isLabel);
  if (above && index >= 0) {
    hint.unshift(...paragraphs.slice(index + 1));
    above.content = paragraphs.slice(0, index).join("\n\n");
    if (!above.content) fields.pop();
  }
  field.hint = hint.join("\n\n") || undefined;
}

/** `address.town` is the member `town` of the object `address`, so that its input keeps its name. */
function nested(fields: NamedField[]): Record<string, ImportedField> {
  const result: Record<string, ImportedField> = {};
  for (const [name, field] of fields) {
    const [outer = "", member] = name.split(".");
    result[outer] = member ? { type: "object", fields: { ...result[outer]?.fields, [member]: field } } : field;
  }
  return result;
}
