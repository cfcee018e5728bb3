export type { Context, ContextExtras, Resolution, Stage } from "./actions/context.js";
export { type Action, action } from "./actions/declare.js";
export { javascript, json } from "./actions/resolutions/data.js";
export { forward } from "./actions/resolutions/forward.js";
export { httpError } from "./actions/resolutions/http-error.js";
export { redirect } from "./actions/resolutions/redirect.js";
export { sourcePage } from "./actions/resolutions/source-page.js";
export { stream } from "./actions/resolutions/stream.js";
export type { Settings } from "./app/config/schema.js";
export { type App, type AppOptions, createApp } from "./app/create-app.js";
export {
  bundleFactory,
  contextFactory,
  converter,
  exceptionHandler,
  type Extension,
  filter,
  finisher,
  formatter,
  interceptor,
  localePicker,
  middleware,
  populationStrategy,
  service,
  tag,
  viewEngine,
} from "./app/extensions/kinds.js";
export type { ServiceSetup } from "./app/services/service.js";
export type { Config } from "./config.js";
export type { ConvertContext, Converter, FormatContext, Formatter } from "./forms/converter.js";
export { field } from "./forms/declare.js";
export type { DraftOf, Field, FormOf } from "./forms/field.js";
export type { UploadedFile } from "./forms/input.js";
export { type Html, html } from "./html.js";
export { matchLocale } from "./i18n/match-locale.js";
export { localizableError, localizableMessage, type Message, scopedError, simpleError } from "./message.js";
export { AwningError } from "./problems.js";
export type { Services } from "./services.js";
export { type Db, type Dialect, StoreUnavailable } from "./store/store.js";
export { decodeText } from "./text-file.js";
export type { Generated, Kysely, RawBuilder } from "kysely";
export { sql } from "./store/kysely.js";
export { step, type StepContext, wizard } from "./wizards/declare.js";
export type { FinishContext, Finisher } from "./wizards/finisher.js";
