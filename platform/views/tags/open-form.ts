import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { bareName, spellKey } from "../../forms/names.js";
import { undeclaredField } from "../../forms/prepare-field.js";
import { AwningError } from "../../support/errors.js";
import { escapeHtml } from "../../support/html.js";
import { didYouMean } from "../../support/suggestion.js";
import type { TagCall } from "../extension.js";
import { declaredNames, type Page, type PageForm, type ShownError } from "../page.js";
import { type Attributes, isSet, nameOf, textOf } from "./attributes.js";

const NO_ERRORS: readonly ShownError[] = [];
const LABEL_TARGET = /(?<=<label for=")[^"]*/g;
const LATER = "<!--later ";
const PAGE_STATE = Symbol("page state");
/** Counted each time that a tag asks for the flash messages. */
export const MESSAGES_SHOWN = "the messages";

/** `bugs[2].owner` as `bugs-2-owner`, which needs no escaping in HTML, a selector or a URL. */
export function idOf(name: string): string {
  return /^\w+$/.test(name) ? name : name.replace(/\W+/g, "-").replace(/-$/, "");
}

/** What the tags of one page remember while it renders. */
export class PageState {
  form: OpenForm | undefined;
  /** The form with errors, once it has ended. */
  failedForm: OpenForm | undefined;
  /** Whether an input or the error summary has `autofocus`. A page may have only one. */
  focused = false;
  /** The id of the summary's entry for each field in error. */
  readonly summaryIds = new Map<string, string>();
  /** Ids are set aside for the fields in error, so that a summary can link to one whose form is not rendered yet. */
  readonly errorIds = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  constructor(page: Page) {
    for (const { field } of (page.failed ?? page.form).errors) {
      if (field !== null && !this.errorIds.has(field)) this.errorIds.set(field, this.uniqueId(idOf(field)));
    }
  }

  /** How often `key` has been counted on this page, this time included. */
  count(key: string): number {
    const count = (this.#counts.get(key) ?? 0) + 1;
    this.#counts.set(key, count);
    return count;
  }

  forget(key: string): void {
    this.#counts.delete(key);
  }

  uniqueId(wanted: string): string {
    const count = this.count(wanted);
    // No name gives an id with two hyphens, so this cannot meet the id of another field.
    return count === 1 ? wanted : `${wanted}--${count}`;
  }
}

export function pageStateOf({ state, page }: TagCall): PageState {
  let pageState = state.get(PAGE_STATE) as PageState | undefined;
  if (!pageState) state.set(PAGE_STATE, (pageState = new PageState(page)));
  return pageState;
}

export interface OpenSelect {
  readonly form: PageForm;
  readonly name: string;
  readonly chosen: ReadonlySet<string>;
}

/** A form between its tag and its end: what its inputs need to know, and what they leave for it to write. */
export class OpenForm {
  /** The inputs whose text is in a machine's notation. */
  readonly exact = new Set<string>();
  /** The id of each name's first visible input, in page order. */
  readonly inputs = new Map<string, string>();
  /** The id of the error that stands beside a field. */
  readonly inlineErrorIds = new Map<string, string>();
  /** The rows that the page shows, whose inputs may all send nothing. */
  readonly rows = new Set<string>();
  /** Whether the request came from this very form. */
  wasPosted = false;
  select: OpenSelect | undefined;
  readonly errors: readonly ShownError[];
  readonly #errorsByField = new Map<string | null, ShownError[]>();
  readonly #ids = new Map<string, string>();
  readonly #uses = new Map<string, number>();
  readonly #later = new Map<string, () => string>();
  readonly #relabelled = new Map<string, string>();
  readonly #namedByData = new Set<string>();
  readonly #ownsErrorIds: boolean;

  /**
   * @param answered Where the errors and the typed text are: `form`, unless a button posted to another action.
   * @param focus The input to focus when none is in error: a name, "" for the first, undefined for none, or false
   *   for no focus even then.
   */
  constructor(
    readonly page: Page,
    readonly pageState: PageState,
    readonly form: PageForm,
    readonly answered: PageForm,
    readonly focus: string | false | undefined,
  ) {
    this.errors = answered.errors;
    for (const error of this.errors) this.#errorsByField.set(error.field, [...this.errorsOf(error.field), error]);
    this.#ownsErrorIds = this.errors.length > 0 && pageState.count("a form with errors") === 1;
  }

  errorsOf(name: string | null): readonly ShownError[] {
    return this.#errorsByField.get(name) ?? NO_ERRORS;
  }

  /** The form that knows what was typed into this input. */
  sourceOf(name: string): PageForm {
    return this.answered === this.form || this.answered.fieldAt(name) ? this.answered : this.form;
  }

  /**
   * The name of a tag's input. Data may give it: as the `key` of a map, or as a name that is no field at all, for a
   * handler that reads it with `request.param`.
   */
  inputName(call: TagCall, tag: string): [name: string, attributes: Attributes] {
    const name = nameOf(call, tag);
    if (call.attributes.key !== undefined && this.form.fieldAt(name)?.kind === "map") {
      const { key, ...attributes } = call.attributes;
      return [name + spellKey(textOf(key) ?? ""), attributes];
    }
    // A name within a field is a slip, and so is one with an index.
    const mayBeData = call.isComputed && !name.includes("[") && !this.form.fieldAt(name.split(".", 1)[0] as string);
    if (mayBeData) this.#namedByData.add(name);
    return [name, call.attributes];
  }

  /** What is typed into an undeclared input would be dropped, so that is a mistake. */
  declaration(name: string): PreparedField {
    const field = this.form.fieldAt(name);
    if (field) return field;
    if (this.#namedByData.has(name)) return undeclaredField(name);
    const fix = didYouMean(bareName(name), declaredNames(this.form.fields));
    throw new AwningError("AWN_UNKNOWN_FIELD", `"${name}" is not a field of ${this.form.scopes[0]}.`, { fix });
  }

  /** The id that the first input of this name has or will have. */
  idFor(name: string): string {
    let id = this.#ids.get(name);
    if (id === undefined) {
      id = (this.#ownsErrorIds && this.pageState.errorIds.get(name)) || this.pageState.uniqueId(idOf(name));
      this.#ids.set(name, id);
    }
    return id;
  }

  /** Records a visible input and gives its id. `given` is the template's own. */
  addInput(name: string, given: string | undefined): string {
    if (this.inputs.has(name)) return given ?? this.pageState.uniqueId(idOf(name));
    if (given !== undefined) {
      const generated = this.#ids.get(name);
      if (generated !== undefined && generated !== given) this.#relabelled.set(generated, escapeHtml(given));
      this.#ids.set(name, given);
    }
    const id = this.idFor(name);
    this.inputs.set(name, id);
    return id;
  }

  /** Records that an input sends a machine's notation, where that differs from a person's. */
  markExact(name: string, field: PreparedField): void {
    if (!itemOf(field)?.isPortable) this.exact.add(name);
  }

  /** The same for a choice. An answer's boxes share one notation, and there the typed ones decide it. */
  markChoice(name: string, field: PreparedField, attributes: Attributes): void {
    if (!field.whole && !isSet(attributes.disabled)) this.markExact(name, field);
  }

  /** Whether this input gets `autofocus`: the first in error, or else the one that the form names. */
  takesFocus(name: string, attributes: Attributes, isInvalid: boolean): boolean {
    const { pageState, focus } = this;
    if (isSet(attributes.autofocus)) pageState.focused = true;
    if (pageState.focused || focus === false || isSet(attributes.disabled)) return false;
    const row = this.answered.focus;
    const isWanted = row === undefined ? focus === "" || focus === name : name.startsWith(row);
    pageState.focused = pageState.errorIds.size > 0 ? isInvalid : isWanted;
    return pageState.focused;
  }

  /** Counts from 0 the text inputs that share a list's name. */
  nextItem(name: string): number {
    const index = this.#uses.get(name) ?? 0;
    this.#uses.set(name, index + 1);
    return index;
  }

  /** Holds a place for markup that depends on the rest of the form. Escaped text cannot imitate the mark. */
  later(write: () => string): string {
    const mark = `${LATER}${this.#later.size}-->`;
    this.#later.set(mark, write);
    return mark;
  }

  /** Fills the places held by `later`, and points labels at the ids that their inputs turned out to have. */
  complete(body: string): string {
    const relabel = (id: string): string => this.#relabelled.get(id) ?? id;
    const markup = this.#relabelled.size > 0 ? body.replace(LABEL_TARGET, relabel) : body;
    if (this.#later.size === 0) return markup;
    let filled = "";
    let from = 0;
    for (let start = markup.indexOf(LATER); start >= 0; start = markup.indexOf(LATER, start + 1)) {
      const write = this.#later.get(markup.slice(start, markup.indexOf(">", start) + 1));
      if (!write) continue;
      filled += markup.slice(from, start) + write();
      from = markup.indexOf(">", start) + 1;
    }
    return filled + markup.slice(from);
  }
}

export function openFormOf(call: TagCall, tag: string): OpenForm {
  const { form } = pageStateOf(call);
  if (form) return form;
  const fix = "Put it inside {% form %}, or inside {% form partial: true %} for a fragment of a page.";
  throw new AwningError("AWN_BAD_TEMPLATE", `The ${tag} tag is outside a form.`, { fix });
}

/** The bundles' text for `key`, as this form's action words it. */
export function bundleText({ translator }: Page, { scopes }: PageForm, key: string): string | undefined {
  return translator.find(key, scopes) === undefined ? undefined : translator.t(key, [], scopes);
}
