export {
  type Context,
  type ContextExtras,
  type Resolution,
  type Stage,
  type Action,
  action,
  javascript,
  json,
  forward,
  httpError,
  redirect,
  sourcePage,
  stream,
} from "./actions/index.js";
export { type App, type AppOptions, createApp, type ServiceSetup, type Settings } from "./app/index.js";
export {
  bundleFactory,
  contextFactory,
  converter,
  exceptionHandler,
  type Extension,
  fieldType,
  filter,
  finisher,
  formatter,
  interceptor,
  job,
  localePicker,
  mailAttachment,
  middleware,
  populationStrategy,
  service,
  tag,
  viewEngine,
} from "./app/extensions/kinds.js";
export type { Config } from "./support/config.js";
export type { ConvertContext, Converter, FormatContext, Formatter } from "./forms/converter.js";
export { type Address, field } from "./forms/declare.js";
export { relativeDay } from "./support/days.js";
export type { DraftOf, Field, FormOf } from "./forms/field.js";
export type { FieldRules, FieldType } from "./forms/field-type.js";
export { normalForm } from "./forms/normal-form.js";
export type { UploadedFile } from "./forms/input.js";
export { type Html, html } from "./support/html.js";
export { matchLocale } from "./i18n/match-locale.js";
export { localizableError, localizableMessage, type Message, scopedError, simpleError } from "./support/message.js";
export { AwningError } from "./support/errors.js";
export type { Services } from "./support/services.js";
export { type Db, type Dialect, StoreUnavailable } from "./store/store.js";
export { decodeText } from "./support/text-file.js";
export type { JobContext, Jobs } from "./jobs/index.js";
export type { Mail, MailOptions } from "./mail/index.js";
export type { StoredSubmission, SubmissionCopy, Submissions } from "./wizards/index.js";
export type { Generated, Kysely, RawBuilder } from "kysely";
export { sql } from "kysely";
export { step, type StepContext, wizard, type FinishContext, type Finisher } from "./wizards/index.js";
