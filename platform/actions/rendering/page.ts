import type { Fields } from "../../forms/field.js";
import type { Translator, Wording } from "../../i18n/translator.js";
import type { FormatOptions, LinkOptions, Page, PageForm } from "../../views/page.js";
import type { Call } from "../lifecycle/call.js";
import type { PreparedAction } from "../declare/prepare.js";
import { linkTo } from "../routing/links.js";
import { blankState, type FormState, linkBack, stateOf } from "./form-state.js";
import { DrawnForm } from "./page-form.js";
import { signSource } from "./source.js";
import { type Used, usedKey } from "./used-actions.js";

/** A form that was posted and is to be shown as it was typed. */
export interface Posted {
  readonly action: PreparedAction;
  readonly state: FormState;
}

export class DrawnPage implements Page {
  readonly form: PageForm;
  readonly failed: PageForm | undefined;
  readonly #owner: Call;
  readonly #view: string;
  readonly #used: ReadonlyMap<string, Used> | undefined;
  readonly #forms = new Map<PreparedAction, DrawnForm>();

  constructor(owner: Call, view: string, posted?: Posted, used?: ReadonlyMap<string, Used>) {
    this.#owner = owner;
    this.#view = view;
    this.#used = used;
    const postedForm = posted && this.#add(posted.action, posted.state);
    this.form = this.#forms.get(owner.action) ?? this.#add(owner.action, stateOf(owner));
    const candidate = postedForm ?? this.form;
    this.failed = candidate.errors.length ? candidate : undefined;
  }

  get translator(): Translator {
    return this.#owner.exchange.translator;
  }

  get sentForm(): string | undefined {
    const { first } = this.#owner.exchange;
    return first.source?.view === this.#view ? first.input.text("_form") : undefined;
  }

  fieldsOf(target: string | undefined): Fields | undefined {
    if (target === undefined) return this.form.fields;
    return this.#owner.exchange.runtime.routes.behind(target)?.form.fields;
  }

  formOf(target: string): PageForm {
    const { exchange } = this.#owner;
    const { routes } = exchange.runtime;
    const action = routes.behind(target) ?? routes.get(target);
    const form = this.#forms.get(action) ?? this.#add(action, this.#stateOf(action));
    if (routes.find(target)) return form;
    // The target is one path of a pattern, such as /bugs/42, and the form posts to just that.
    return this.#draw({ ...form.state, url: (options) => linkTo(exchange, target, options) });
  }

  url(target: string | undefined, options: LinkOptions = {}): string {
    return target === undefined ? linkBack(this.#owner, options) : linkTo(this.#owner.exchange, target, options);
  }

  messages(): readonly Wording[] {
    return this.#owner.exchange.flash.entries.map(({ message, scopes }) => this.translator.message(message, scopes));
  }

  format(value: unknown, options: FormatOptions): string {
    const { exchange } = this.#owner;
    return exchange.runtime.formats.any(value, options, exchange);
  }

  nonce(): string {
    return this.#owner.exchange.nonce();
  }

  used(action: string, event: string | undefined): Readonly<Record<string, unknown>> {
    return this.#used?.get(usedKey(action, event))?.data ?? {};
  }

  #stateOf(action: PreparedAction): FormState {
    const used = [...(this.#used?.values() ?? [])].find(({ call }) => call.action === action);
    return used ? stateOf(used.call) : blankState(this.#owner.exchange, action);
  }

  #add(action: PreparedAction, state: FormState): DrawnForm {
    const form = this.#draw(state);
    this.#forms.set(action, form);
    return form;
  }

  #draw(state: FormState): DrawnForm {
    return new DrawnForm(this.#owner.exchange, state, (locale) => signSource(this.#owner, this.#view, locale));
  }
}
