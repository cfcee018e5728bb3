import { isPromise } from "../../support/maybe-promise.js";
import { Exchange } from "./exchange.js";
import { NO_BODY } from "./input.js";
import { pickLocale } from "./pick-locale.js";
import type { Runtime } from "./runtime.js";
import type { RequestHead } from "../transport.js";

/** An exchange for a request that reached no action, with enough in it to draw the error page in the right language. */
export function refusalExchange(runtime: Runtime, head: RequestHead): Exchange {
  const exchange = new Exchange(runtime, head, NO_BODY, undefined, { action: runtime.noAction, params: new Map() });
  const { first, response, session, services } = exchange;
  try {
    const context = { request: first.request, response, session, services, locales: runtime.config.locales };
    const locale = pickLocale(runtime.localePickers, context);
    if (isPromise(locale)) locale.catch(() => undefined);
    else exchange.translator = runtime.translators.get(locale);
  } catch {
    // A picker that fails on a malformed request leaves the page in the first locale.
  }
  exchange.reply.finish = exchange.scope.close;
  return exchange;
}
