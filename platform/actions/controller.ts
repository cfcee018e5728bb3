// All that wizards use of actions. A controller is an action that binds its own fields and renders its own pages.
import type { FormError } from "../forms/errors.js";
import type { BindOptions, PreparedForm } from "../forms/form.js";
import type { Formats } from "../forms/formats.js";
import type { UploadedFile } from "../forms/input.js";
import type { Scopes, Translator } from "../i18n/translator.js";
import type { Store } from "../store/store.js";
import type { Awaitable } from "../support/awaitable.js";
import type { Config } from "../support/config.js";
import type { KeptFile, PageForm } from "../views/page.js";
import { Action, type Method } from "./declare/action.js";
import type { Context, Meta, Outcome, Resolution } from "./declare/context.js";
import type { FoundAction } from "./declare/prepare.js";
import { bindOptions } from "./lifecycle/binding.js";
import type { Call } from "./lifecycle/call.js";
import { findHandler } from "./lifecycle/exceptions.js";
import { atomically } from "./lifecycle/handling.js";
import type { Input } from "./lifecycle/input.js";
import { errorsAsJson, type FormState } from "./rendering/form-state.js";
import { DrawnForm } from "./rendering/page-form.js";
import { Forward } from "./resolutions/forward.js";
import { Redirect } from "./resolutions/redirect.js";
import { keepFiles, withKeptFiles } from "./session/kept-files.js";
import type { Keys } from "./session/keys.js";
import type { RequestSession } from "./session/session.js";

export { type Context, isResolution, type Meta, type Outcome, type Resolution } from "./declare/context.js";
export type { FoundAction } from "./declare/prepare.js";
export type { FormState } from "./rendering/form-state.js";
export { json } from "./resolutions/data.js";
export { forward } from "./resolutions/forward.js";
export { httpError } from "./resolutions/http-error.js";
export { redirect } from "./resolutions/redirect.js";
export { stream } from "./resolutions/stream.js";
export { StoredUpload } from "./session/kept-files.js";
export { fieldPurpose, type Keys, randomId } from "./session/keys.js";
export { Refusal } from "./transport.js";

export interface ControllerEvent {
  readonly method?: Method;
  /** As on any event. With `false`, the handler calls `commit` for what it writes. */
  readonly transaction: boolean;
  handle(request: ControllerRequest): Awaitable<Resolution>;
}

export interface Controller {
  readonly name: string;
  readonly file: string;
  readonly url: string;
  readonly meta: Meta | undefined;
  readonly events: Readonly<Record<string, ControllerEvent>>;
  readonly defaultEvent: string;
  /** The fields that this request posts to. */
  formOf(request: ControllerRequest): PreparedForm | undefined;
  /**
   * Renders a post again without taking it, with `context.errors` and `context.response.status`: for `sourcePage()`,
   * for a post that was held over a login, and for one that passed a limit.
   */
  renderPost(request: ControllerRequest): Outcome;
}

/** The action that runs a controller. Interceptors, locales and the protection of forms treat it like any other. */
export function controllerAction(controller: Controller): FoundAction {
  const { name, file, url, meta, defaultEvent } = controller;
  const events = Object.entries(controller.events).map(([key, event]) => [
    key,
    { ...event, bind: false, handle: (context: Context) => event.handle(new ControllerRequest(context)) },
  ]);
  return {
    name,
    file,
    action: new Action({ url, meta, defaultEvent, events: Object.fromEntries(events) }),
    formOf: (call) => controller.formOf(new ControllerRequest(call)),
    redraw: (call) => controller.renderPost(new ControllerRequest(call)),
  };
}

/** A request, as a controller sees it. */
export class ControllerRequest {
  readonly #call: Call;
  readonly config: Config;
  readonly store: Store;
  readonly keys: Keys;
  readonly formats: Formats;
  readonly session: Pick<RequestSession, "user" | "owner" | "ticket" | "claim" | "keep">;
  readonly translator: Translator;
  /** Where the bundles are searched for this controller's texts. */
  readonly scopes: Scopes;
  /** A form with no fields, for a page that has only buttons. */
  readonly emptyForm: PreparedForm;

  constructor(
    /** What the application's own functions get. */
    readonly context: Context,
  ) {
    this.#call = context as Call;
    const { exchange, action } = this.#call;
    ({ config: this.config, store: this.store, keys: this.keys, formats: this.formats } = exchange.runtime);
    ({ session: this.session, translator: this.translator } = exchange);
    ({ scopes: this.scopes, form: this.emptyForm } = action);
  }

  get input(): Input {
    return this.#call.input;
  }

  /** The locale of the page that was typed into, which differs from the context's after a switch of language. */
  get inputLocale(): string {
    return this.#call.inputLocale;
  }

  /** Whether the post comes from a page that this application rendered. */
  get hasSourcePage(): boolean {
    return this.#call.source !== undefined;
  }

  /** The input is a post that was held over a login, and is only to be shown again. */
  get isHeld(): boolean {
    return this.#call.isHeld;
  }

  /** The status of a page with errors: 413 when the body passed a limit, and otherwise 422. */
  get errorStatus(): number {
    return this.input.body.passedLimit === undefined ? 422 : 413;
  }

  /** The context with more members, for a check or a finisher. */
  contextWith<T>(members: Readonly<Record<string, unknown>>): T {
    const get = (call: Call, key: string): unknown =>
      Object.hasOwn(members, key) ? members[key] : call[key as keyof Call];
    return new Proxy(this.#call, { get }) as T;
  }

  /** This request's locale, time zone and services, under `options`. */
  bindOptions(options: Partial<BindOptions>): BindOptions {
    return bindOptions(this.#call, options);
  }

  /** The input, with the files that its form had kept by token. */
  async inputWithKeptFiles(): Promise<Input> {
    return withKeptFiles(this.#call);
  }

  /** Stores files for a short time, and gives the tokens by which a form holds on to them. */
  keepFiles(files: ReadonlyMap<string, readonly UploadedFile[]>): Promise<Map<string, KeptFile[]>> {
    return keepFiles(this.#call, files);
  }

  /** Runs `work` in a transaction or savepoint. When it throws, the session and the messages are put back too. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    return (await atomically(this.#call, work as never)) as T;
  }

  /** As `atomically`, and the session's changes, with the messages for a redirect, are part of the same commit. */
  commit<T extends Resolution | undefined>(work: () => Promise<T>): Promise<T> {
    return this.atomically(async () => {
      const resolution = await work();
      if (resolution instanceof Forward) resolution.check(this.#call);
      if (resolution instanceof Redirect) resolution.prepare(this.#call);
      if (this.#call.session.hasChanges) await this.#call.session.flush();
      return resolution;
    });
  }

  /** Where a resolution leads, if it is a redirect. */
  locationOf(resolution: Resolution | undefined): string | undefined {
    return resolution instanceof Redirect ? resolution.prepare(this.#call) : undefined;
  }

  /** Sets the form that the next view renders. */
  showForm(state: FormState): void {
    this.#call.formState = state;
  }

  /** The errors of the form that `showForm` set. */
  errorsAsJson(): { field: FormError["field"]; key: string | null; message: string }[] {
    return errorsAsJson(this.#call);
  }

  /** A form's labels and texts, outside a view. */
  pageForm(state: FormState): PageForm {
    return new DrawnForm(this.#call.exchange, state, () => "");
  }

  hasExceptionHandler(error: unknown): boolean {
    return findHandler(this.#call.exchange.runtime.exceptionHandlers, error) !== undefined;
  }
}

/** A redirect to an address that is complete, with its base path. */
export function redirectToLocation(location: string): Resolution {
  return new Redirect(() => location);
}
