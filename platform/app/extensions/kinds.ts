import type { ContextFactory, ExceptionHandler, Interceptor, LocalePicker } from "../../actions/index.js";
import type { Converter, Formatter } from "../../forms/converter.js";
import type { DefineFieldType, FieldType } from "../../forms/field-type.js";
import type { Middleware } from "../../http/handler.js";
import type { BundleFactory } from "../../i18n/translator.js";
import type { AnyData, Job } from "../../jobs/index.js";
import type { AttachmentMaker } from "../../mail/index.js";
import type { Filter, LiquidTag, PopulationStrategy, Tag, ViewEngine } from "../../views/extension.js";
import type { AnyAnswers, Finisher, SubmissionCopy } from "../../wizards/index.js";
import type { ApplicationService, RequestService, Service } from "../services.js";

/** Connect-style middleware, run in front of actions. */
export interface MiddlewareExtension {
  readonly name: string;
  /** A lower order runs first. The default is 0. */
  readonly order?: number;
  readonly handle: Middleware;
}

export interface Kinds {
  fieldType: FieldType;
  converter: Converter;
  formatter: Formatter;
  interceptor: Interceptor;
  localePicker: LocalePicker;
  exceptionHandler: ExceptionHandler;
  service: Service;
  bundleFactory: BundleFactory;
  contextFactory: ContextFactory;
  populationStrategy: PopulationStrategy;
  viewEngine: ViewEngine;
  tag: Tag | LiquidTag;
  filter: Filter;
  middleware: MiddlewareExtension;
  finisher: Finisher;
  job: Job;
  mailAttachment: AttachmentMaker<SubmissionCopy>;
}

export type Kind = keyof Kinds;

export const KIND = Symbol.for("awning.extension");

/** What the functions below return. Exporting one from a file in an extension folder registers it. */
export interface Extension {
  readonly [KIND]: Kind;
}

export function isExtension(value: unknown): value is Extension {
  return typeof value === "object" && value !== null && KIND in value;
}

const mark = <T extends object>(kind: Kind, definition: T): T & Extension => ({ ...definition, [KIND]: kind });

const definer =
  <K extends Kind>(kind: K) =>
  (definition: Kinds[K]): Kinds[K] & Extension =>
    mark(kind, definition);

export const fieldType = definer("fieldType") as DefineFieldType<Extension>;
export const interceptor = definer("interceptor");
export const localePicker = definer("localePicker");
export const bundleFactory = definer("bundleFactory");
export const contextFactory = definer("contextFactory");
export const populationStrategy = definer("populationStrategy");
export const viewEngine = definer("viewEngine");
export const tag = definer("tag");
export const filter = definer("filter");
export const middleware = definer("middleware");
export const mailAttachment = definer("mailAttachment");

export function converter<T>(definition: Converter<T>): Converter<T> & Extension {
  return mark("converter", definition);
}

export function formatter<T>(definition: Formatter<T>): Formatter<T> & Extension {
  return mark("formatter", definition);
}

export function exceptionHandler<E>(definition: ExceptionHandler<E>): Extension {
  return mark("exceptionHandler", { name: definition?.handles?.name, ...definition });
}

export function finisher<Answers = AnyAnswers>(definition: Finisher<Answers>): Finisher<Answers> & Extension {
  return mark("finisher", definition);
}

export function job<Data = AnyData>(definition: Job<Data>): Job<Data> & Extension {
  return mark("job", definition);
}

export function service<T>(definition: ApplicationService<T> | RequestService<T>): Extension {
  return mark("service", definition);
}
