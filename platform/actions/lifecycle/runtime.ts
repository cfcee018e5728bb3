import type { Config } from "../../support/config.js";
import type { Values } from "../../forms/form.js";
import type { Translators } from "../../i18n/load.js";
import type { JobOptions } from "../../jobs/job.js";
import type { MailOptions } from "../../mail/message.js";
import type { Log } from "../../support/log.js";
import type { Awaitable } from "../../support/awaitable.js";
import type { ServiceMap } from "../../support/services.js";
import type { Store } from "../../store/store.js";
import type { PopulationStrategy } from "../../views/extension.js";
import type { Views } from "../../views/views.js";
import type { Context } from "../declare/context.js";
import type { ContextFactory, ExceptionHandler, LocalePicker } from "../declare/extensions.js";
import type { Formats } from "../../forms/formats.js";
import type { Keys } from "../session/keys.js";
import type { PreparedAction } from "../declare/prepare.js";
import type { Routes } from "../routing/routes.js";

/** The services of one request. */
export interface ServiceScope {
  readonly services: ServiceMap;
  /** Absent when the application has no request-scoped service. */
  readonly close?: () => Awaitable<void>;
}

/** An error, as a JSON client gets it. */
export interface JsonError {
  readonly field: string | null;
  readonly key: string | null;
  readonly message: string;
}

/** What a request did, for the test client. */
export interface Observation {
  readonly requestId: string;
  readonly form: Values;
  readonly errors: readonly JsonError[];
  readonly event: string | null;
  readonly view: string | undefined;
  /** The text of each box for a value, if the page's field of this name has several. */
  partsOf(name: string, value: unknown): Record<string, string> | undefined;
}

/** The platform's own jobs and mail, whatever services the application has under those names. */
export interface Queues {
  /** Whether pages offer to send mail: it leaves by SMTP, or somebody knows to look for the files. */
  readonly offersMail: boolean;
  addJob(name: string, data: unknown, options: JobOptions, id?: string): Promise<string>;
  /** `copy` is what attachments are made from. */
  sendMail(message: MailOptions, copy?: unknown): Promise<void>;
}

/** Everything that start-up prepared and requests share. */
export interface Runtime {
  readonly config: Config;
  readonly log: Log;
  readonly store: Store;
  readonly queues: Queues;
  readonly keys: Keys;
  readonly routes: Routes;
  /** An action with no fields or events, which owns the error page. */
  readonly noAction: PreparedAction;
  readonly views: Views;
  readonly translators: Translators;
  readonly formats: Formats;
  readonly population: PopulationStrategy;
  readonly localePickers: readonly LocalePicker[];
  readonly exceptionHandlers: ReadonlyMap<unknown, ExceptionHandler>;
  readonly contextFactories: readonly ContextFactory[];
  readonly observers: ReadonlySet<(observation: Observation) => void>;
  /** The application-scoped services. */
  readonly services: ServiceMap;
  openScope(context: () => Context): ServiceScope;
  /** The fingerprint of a static file. */
  assetVersion(path: string): string | undefined;
}
