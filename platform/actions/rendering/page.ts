import type { Fields } from "../../forms/field.js";
import type { Translator, Wording } from "../../i18n/translator.js";
import type { FormatOptions, Language, LinkOptions, Page, PageForm } from "../../views/page.js";
import type { PreparedAction } from "../declare/prepare.js";
import type { Invocation } from "../lifecycle/invocation.js";
import { linkTo } from "../routing/links.js";
import { blankFormState, formStateOf, linkBack } from "./action-form.js";
import { type FormState, inLocale } from "./form-state.js";
import { languagesOf } from "./languages.js";
import { RenderedForm } from "./page-form.js";
import { signSource } from "./source.js";

/** A form that was posted and is to be shown as it was typed. */
export interface PostedForm {
  readonly action: PreparedAction;
  readonly state: FormState;
}

/** What a `use-action` tag loaded. */
export interface UsedAction {
  readonly invocation: Invocation;
  readonly data: Readonly<Record<string, unknown>>;
}

export const usedKey = (action: string, event: string | undefined): string => `${action}#${event ?? ""}`;

/** Answers what tags and filters ask of the request. */
export class RenderedPage implements Page {
  readonly form: PageForm;
  readonly failed: PageForm | undefined;
  /** A template has read the `locales` global, so the page has links to other languages. */
  offersLanguages = false;
  readonly #owner: Invocation;
  readonly #view: string;
  readonly #used: ReadonlyMap<string, UsedAction> | undefined;
  readonly #forms = new Map<PreparedAction, RenderedForm>();
  #languages: readonly Language[] | undefined;

  constructor(owner: Invocation, view: string, posted?: PostedForm, used?: ReadonlyMap<string, UsedAction>) {
    this.#owner = owner;
    this.#view = view;
    this.#used = used;
    const postedForm = posted && this.#add(posted.action, posted.state);
    this.form = this.#forms.get(owner.action) ?? this.#add(owner.action, formStateOf(owner));
    const candidate = postedForm ?? this.form;
    this.failed = candidate.errors.length ? candidate : undefined;
  }

  get translator(): Translator {
    return this.#owner.scope.translator;
  }

  get sentForm(): string | undefined {
    const { root } = this.#owner;
    return root.source?.view === this.#view ? root.input.text("_form") : undefined;
  }

  fieldsOf(target: string | undefined): Fields | undefined {
    if (target === undefined) return this.form.fields;
    return this.#owner.scope.runtime.routes.behind(target)?.form.fields;
  }

  formOf(target: string): PageForm {
    const { scope } = this.#owner;
    const { routes } = scope.runtime;
    const action = routes.behind(target) ?? routes.get(target);
    const form = this.#forms.get(action) ?? this.#add(action, this.#stateOf(action));
    if (routes.find(target)) return form;
    // The target is one path of a pattern, such as /bugs/42, and the form posts to just that.
    return this.#formOf({ ...form.state, url: (options) => linkTo(scope, target, options) });
  }

  url(target: string | undefined, options: LinkOptions = {}): string {
    return target === undefined ? linkBack(this.#owner, options) : linkTo(this.#owner.scope, target, options);
  }

  messages(): readonly Wording[] {
    return this.#owner.scope.flash.entries.map(({ message, scopes }) => this.translator.message(message, scopes));
  }

  format(value: unknown, options: FormatOptions): string {
    const { scope } = this.#owner;
    return scope.runtime.formats.any(value, options, scope);
  }

  languages(): readonly Language[] {
    return (this.#languages ??= languagesOf(this.#owner));
  }

  nonce(): string {
    return this.#owner.scope.nonce();
  }

  used(action: string, event: string | undefined): Readonly<Record<string, unknown>> {
    return this.#used?.get(usedKey(action, event))?.data ?? {};
  }

  #stateOf(action: PreparedAction): FormState {
    const used = [...(this.#used?.values() ?? [])].find(({ invocation }) => invocation.action === action);
    return used ? formStateOf(used.invocation) : blankFormState(this.#owner.scope, action);
  }

  #add(action: PreparedAction, state: FormState): RenderedForm {
    const { root, scope } = this.#owner;
    const form = this.#formOf(root.isLanguageSwitch ? inLocale(state, scope.locale) : state);
    this.#forms.set(action, form);
    return form;
  }

  #formOf(state: FormState): RenderedForm {
    return new RenderedForm(this.#owner.scope, state, (locale) => this.#sourceToken(locale));
  }

  #sourceToken(locale: string): string {
    const { scope, action, source, input, event } = this.#owner;
    const view = this.#view;
    // A page that a post to its own action rendered is still the page that was first asked for.
    const earlier = source?.owner === action ? source : undefined;
    if (earlier?.view === view && earlier.locale === locale) return earlier.token;
    return signSource(scope, {
      view,
      owner: action,
      event: earlier?.view === view ? earlier.event : (event ?? null),
      locale,
      rawPath: earlier?.rawPath ?? input.rawPath ?? scope.head.rawPath,
      query: earlier?.query ?? [...input.query],
    });
  }
}
