// All that wizards use of actions. A controller is an action that binds its own fields and renders its own pages.
import type { BindOptions, PreparedForm } from "../forms/form.js";
import type { Formats } from "../forms/formats.js";
import type { UploadedFile } from "../forms/input.js";
import type { RowButton } from "../forms/row-buttons.js";
import type { Scopes, Translator } from "../i18n/translator.js";
import type { Store } from "../store/store.js";
import type { Awaitable } from "../support/awaitable.js";
import type { Config } from "../support/config.js";
import type { KeptFile, PageForm } from "../views/page.js";
import { DeclaredAction, type Method } from "./declare/action.js";
import type { Context, Meta, Outcome, Resolution } from "./declare/context.js";
import type { FoundAction } from "./declare/prepare.js";
import { findHandler } from "./lifecycle/exceptions.js";
import { atomically } from "./lifecycle/handling.js";
import type { Input } from "./lifecycle/input.js";
import { type Invocation, invocationOf } from "./lifecycle/invocation.js";
import type { JsonError, Queues } from "./lifecycle/runtime.js";
import { rowButtonOf } from "./lifecycle/rows.js";
import { errorsAsJson } from "./rendering/action-form.js";
import type { FormState } from "./rendering/form-state.js";
import { RenderedForm } from "./rendering/page-form.js";
import { Redirect } from "./resolutions/redirect.js";
import { countAgainstAddress } from "./session/address-limit.js";
import { inputWithKeptFiles, keepFiles } from "./session/kept-files.js";
import type { Keys } from "./session/keys.js";
import type { RequestSession } from "./session/session.js";

export { type Context, isResolution, type Meta, type Outcome, type Resolution } from "./declare/context.js";
export type { FoundAction } from "./declare/prepare.js";
export { httpError } from "./rendering/error-page.js";
export type { FormWording } from "./rendering/field-errors.js";
export type { FormState } from "./rendering/form-state.js";
export { applyRowButton } from "./lifecycle/rows.js";
export { placeRows, type PlacedRows } from "./rendering/rows.js";
export { json } from "./resolutions/data.js";
export { forward } from "./resolutions/forward.js";
export { redirect, redirectToLocation } from "./resolutions/redirect.js";
export { stream } from "./resolutions/stream.js";
export { StoredUpload } from "./session/kept-files.js";
export { fieldPurpose, type Keys, randomId } from "./session/keys.js";
export { Refusal } from "./transport.js";

export interface ControllerEvent {
  readonly method?: Method;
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
  /** The language of its pages, whatever the locale pickers say. */
  readonly locale?: string | undefined;
  /** The fields that this request posts to. */
  formOf(request: ControllerRequest): PreparedForm | undefined;
  /**
   * Renders a post again without taking it, with `context.errors` and `context.response.status`: for `sourcePage()`,
   * and for a post that was held over a login, passed a limit or switches the language.
   */
  renderPost(request: ControllerRequest): Outcome;
  /** Runs once the request is answered, after the commit or the rollback. */
  onComplete?(request: ControllerRequest): Awaitable<void>;
}

/** The action that runs a controller. Interceptors, locales and the protection of forms treat it like any other. */
export function controllerAction(controller: Controller): FoundAction {
  const { name, file, url, meta, defaultEvent } = controller;
  const events = Object.entries(controller.events).map(([key, event]) => [
    key,
    { ...event, bind: false, handle: (context: Context) => event.handle(new ControllerRequest(context)) },
  ]);
  const action = new DeclaredAction(
    { url, meta, defaultEvent, events: Object.fromEntries(events) },
    {
      locale: controller.locale,
      formOf: (context) => controller.formOf(new ControllerRequest(context)),
      renderPost: (context) => controller.renderPost(new ControllerRequest(context)),
      onComplete: (context) => controller.onComplete?.(new ControllerRequest(context)),
    },
  );
  return { name, file, action };
}

/** A request, as a controller sees it. */
export class ControllerRequest {
  readonly #invocation: Invocation;
  readonly config: Config;
  readonly store: Store;
  readonly queues: Queues;
  readonly keys: Keys;
  readonly formats: Formats;
  readonly session: Pick<RequestSession, "user" | "owner" | "ticket" | "expiresAt" | "claim" | "keep">;
  readonly translator: Translator;
  /** Where the bundles are searched for this controller's texts. */
  readonly scopes: Scopes;
  /** A form with no fields, for a page that has only buttons. */
  readonly emptyForm: PreparedForm;

  constructor(
    /** What the application's own functions get. */
    readonly context: Context,
  ) {
    this.#invocation = invocationOf(context);
    const { scope, action } = this.#invocation;
    ({
      config: this.config,
      store: this.store,
      queues: this.queues,
      keys: this.keys,
      formats: this.formats,
    } = scope.runtime);
    ({ session: this.session, translator: this.translator } = scope);
    ({ scopes: this.scopes, form: this.emptyForm } = action);
  }

  get input(): Input {
    return this.#invocation.input;
  }

  /** The locale of the page that was typed into, which differs from the context's after a switch of language. */
  get inputLocale(): string {
    return this.#invocation.inputLocale;
  }

  /** Whether the post comes from a page that this application rendered. */
  get hasSourcePage(): boolean {
    return this.#invocation.source !== undefined;
  }

  /** The input is a post that was held over a login, and is only to be shown again. */
  get isHeld(): boolean {
    return this.#invocation.isHeld;
  }

  /** The form was sent only to be shown again in another language. */
  get isLanguageSwitch(): boolean {
    return this.#invocation.isLanguageSwitch;
  }

  /** The `add-row` or `remove-row` button that sent the form, which is then only to be shown again. */
  get rowButton(): RowButton | undefined {
    return rowButtonOf(this.#invocation);
  }

  /** The status of a page with errors: 422, unless the body passed a limit. */
  get errorStatus(): number {
    return this.#invocation.errorStatus;
  }

  /** The context with more members, for a check or a finisher. */
  contextWith<T>(members: Readonly<Record<string, unknown>>): T {
    return Object.create(this.context, Object.getOwnPropertyDescriptors(members)) as T;
  }

  /** This request's locale, time zone and services, under `options`. */
  bindOptions(options: Partial<BindOptions>): BindOptions {
    return this.#invocation.bindOptions(options);
  }

  /** The input, with the files that its form had kept by token. */
  inputWithKeptFiles(): Promise<Input> {
    return inputWithKeptFiles(this.#invocation);
  }

  /** Stores files for a short time, and gives the tokens by which a form holds on to them. */
  keepFiles(files: ReadonlyMap<string, readonly UploadedFile[]>): Promise<Map<string, KeptFile[]>> {
    return keepFiles(this.#invocation, files);
  }

  /** Runs `work` in a transaction or savepoint. When it throws, the session and the messages are put back too. */
  atomically<T>(work: () => Promise<T>): Promise<T> {
    return atomically(this.#invocation, work);
  }

  /** Returns a function that puts the session and the messages back as they are now. */
  checkpoint(): () => void {
    return this.#invocation.scope.checkpoint();
  }

  /** False when the visitor's address is past its hourly `limit`, which is `limits.runsPerAddress` unless given. */
  countAgainstAddress(kind: "runs" | "saved-links" = "runs", limit?: number): Promise<boolean> {
    return countAgainstAddress(this.#invocation.scope, kind, limit);
  }

  /** The texts of another locale than the request's. */
  translatorFor(locale: string): Translator {
    return this.#invocation.scope.runtime.translators.get(locale);
  }

  /** Where a resolution leads, if it is a redirect. */
  locationOf(resolution: Resolution | undefined): string | undefined {
    return resolution instanceof Redirect ? resolution.prepare(this.#invocation) : undefined;
  }

  /** Sets the form that the next view renders. */
  showForm(state: FormState): void {
    this.#invocation.formState = state;
  }

  /** The errors of the form that `showForm` set. */
  errorsAsJson(): JsonError[] {
    return errorsAsJson(this.#invocation);
  }

  /** A form's labels and texts, outside a view. */
  pageForm(state: FormState): PageForm {
    return new RenderedForm(this.#invocation.scope, state, () => "");
  }

  hasExceptionHandler(error: unknown): boolean {
    return findHandler(this.#invocation.scope.runtime.exceptionHandlers, error) !== undefined;
  }
}
