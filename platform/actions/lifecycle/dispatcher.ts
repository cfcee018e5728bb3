import { andThen, isPromise, type MaybePromise } from "../../support/maybe-promise.js";
import type { Call } from "./call.js";
import type { Resolution } from "../declare/context.js";
import { answerException } from "./exceptions.js";
import { Exchange } from "./exchange.js";
import { resumeHeldPost } from "../session/held-post.js";
import { execute, extendContext, runCall } from "./lifecycle.js";
import { clearBody, writeFailure } from "../rendering/error-page.js";
import { errorsAsJson } from "../rendering/form-state.js";
import { pickLocale } from "./pick-locale.js";
import { refusalExchange } from "./refusal.js";
import type { Runtime } from "./runtime.js";
import { runStage } from "./stages.js";
import type { Dispatcher, Reply } from "../transport.js";

export function createDispatcher(runtime: Runtime): Dispatcher {
  return {
    route(head) {
      const route = runtime.routes.match(head.rawPath);
      return route && ((body, ticket) => respond(new Exchange(runtime, head, body, ticket, route)));
    },
    refuse(head, error) {
      const exchange = refusalExchange(runtime, head);
      writeFailure(exchange, error);
      return exchange.reply;
    },
  };
}

async function respond(exchange: Exchange): Promise<Reply> {
  const { first, session, reply } = exchange;
  try {
    const answering = andThen(open(exchange), () => answer(first));
    if (isPromise(answering)) await answering;
  } catch (error) {
    await answerException(exchange.current, error);
  }
  if (first.action.chains.requestComplete.length) await complete(first);
  if (session.hasChanges || session.needsTouch) await saveSession(exchange);

  reply.ticket = session.cookie;
  reply.action = first.action.name;
  reply.event = first.event;
  reply.finish = exchange.scope.close;
  if (exchange.runtime.observers.size) report(exchange);
  return reply;
}

function open(exchange: Exchange): MaybePromise<unknown> {
  const { first, session, runtime, head, response, services } = exchange;
  return andThen(session.load(), () => {
    if (head.method === "GET") exchange.flash.collect(head.base + head.rawPath);
    resumeHeldPost(first);
    const context = { request: first.request, response, session, services, locales: runtime.config.locales };
    return andThen(pickLocale(runtime.localePickers, context), (locale) => {
      exchange.translator = runtime.translators.get(locale);
      if (runtime.config.locales.length > 1) response.header("vary", "Accept-Language, Cookie");
      return extendContext(first);
    });
  });
}

function answer(call: Call): MaybePromise<unknown> {
  const resolving = andThen(runStage(call, "requestInit"), (early) => early ?? runCall(call));
  return andThen(resolving, (resolution) => {
    const executing = runStage(call, "resolutionExecution", () => execute(call, resolution as Resolution));
    return andThen(executing, (replacement) => {
      if (!replacement) return undefined;
      clearBody(call.exchange.reply);
      return execute(call, replacement);
    });
  });
}

async function complete(call: Call): Promise<void> {
  try {
    await runStage(call, "requestComplete");
  } catch (error) {
    call.log.error({ requestId: call.request.id, err: error }, "A requestComplete interceptor failed");
  }
}

async function saveSession(exchange: Exchange): Promise<void> {
  const { session, runtime, head } = exchange;
  const { hasChanges } = session;
  try {
    await session.flush();
  } catch (error) {
    // A page is still worth showing when only its idle time could not be moved.
    if (hasChanges) writeFailure(exchange, error);
    else runtime.log.warn({ requestId: head.id, err: error }, "The session's expiry could not be moved");
  }
}

function report({ current, head, view, runtime }: Exchange): void {
  const form = current.formState?.values ?? current.form;
  const observation = { requestId: head.id, form, errors: errorsAsJson(current), event: current.event, view };
  for (const observer of runtime.observers) observer(observation);
}
