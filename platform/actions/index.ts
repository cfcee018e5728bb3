// What the parts that assemble an application (app, cli and the public API) use of actions.
export { action } from "./declare/action.js";
export { Action, STAGES, type Context, type ContextExtras, type Resolution, type Stage } from "./declare/context.js";
export type { ContextFactory, ExceptionHandler, Interceptor, LocalePicker } from "./declare/extensions.js";
export {
  type FoundAction,
  type ActionSetup,
  prepareAction,
  type PreparedAction,
  type PreparedEvent,
} from "./declare/prepare.js";
export { createDispatcher } from "./lifecycle/dispatcher.js";
export type { Observation, Runtime, ServiceScope } from "./lifecycle/runtime.js";
export { httpError } from "./rendering/error-page.js";
export { getView } from "./rendering/render.js";
export { usedEvent } from "./rendering/show-view.js";
export { javascript, json } from "./resolutions/data.js";
export { forward, sourcePage } from "./resolutions/forward.js";
export { redirect } from "./resolutions/redirect.js";
export { stream } from "./resolutions/stream.js";
export { Routes } from "./routing/routes.js";
export { EVENT_PARAM, fillPattern } from "./routing/url-pattern.js";
export { Keys, fieldPurpose } from "./session/keys.js";
export { linkOutsideRequest } from "./routing/links.js";
