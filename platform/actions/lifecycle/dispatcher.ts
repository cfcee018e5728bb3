// A request, from its route to its reply. `respond` is the place to start reading.
import { matchLocale } from "../../i18n/match-locale.js";
import { errorsAsJson } from "../rendering/action-form.js";
import { clearBody, writeFailure } from "../rendering/error-page.js";
import { forwarder } from "../rendering/forwarder.js";
import type { Route } from "../routing/routes.js";
import { resumeHeldPost } from "../session/held-post.js";
import type { Body, Dispatcher, Reply, RequestHead, Ticket } from "../transport.js";
import { createInvocation, extendContext } from "./context.js";
import { answerException } from "./exceptions.js";
import { Input } from "./input.js";
import type { Invocation } from "./invocation.js";
import { execute, runAction } from "./lifecycle.js";
import { RequestScope } from "./request-scope.js";
import type { Observation, Runtime } from "./runtime.js";
import { runStage } from "./stages.js";

export function createDispatcher(runtime: Runtime): Dispatcher {
  return {
    route(head) {
      const route = runtime.routes.match(head.rawPath);
      return route && ((body, ticket) => respond(openRequest(runtime, route, head, body, ticket)));
    },
    async refuse(head, error) {
      const invocation = openRequest(runtime, { action: runtime.noAction, params: new Map() }, head);
      // A picker that fails on a malformed request leaves the page in the first locale.
      await pickLocale(invocation).catch(() => undefined);
      writeFailure(invocation, error);
      return invocation.scope.reply;
    },
  };
}

function openRequest(runtime: Runtime, route: Route, head: RequestHead, body?: Body, ticket?: Ticket): Invocation {
  const scope = new RequestScope(runtime, { head, body, ticket, currentContext: () => invocation.current.context });
  const input = new Input({ method: head.method, route, query: head.query, malformed: head.malformedParams, body });
  const invocation: Invocation = createInvocation(scope, forwarder, input);
  return invocation;
}

async function respond(invocation: Invocation): Promise<Reply> {
  const { head, session, flash, reply, runtime } = invocation.scope;
  try {
    await session.load();
    if (head.method === "GET") flash.collect(head.base + head.rawPath);
    resumeHeldPost(invocation);
    await pickLocale(invocation);
    if (runtime.config.locales.length > 1) reply.headers.vary = "Accept-Language, Cookie";
    await extendContext(invocation);

    const resolution = (await runStage(invocation, "requestInit")) ?? (await runAction(invocation));
    const replacement = await runStage(invocation, "resolutionExecution", () => execute(invocation, resolution));
    if (replacement) {
      clearBody(reply);
      await execute(invocation, replacement);
    }
  } catch (error) {
    await answerException(invocation.current, error);
  }
  await completeRequest(invocation);
  if (session.hasChanges || session.needsTouch) await saveSession(invocation);

  reply.ticket = session.cookie;
  reply.action = invocation.action.name;
  reply.event = invocation.context.event;
  if (runtime.observers.size) notifyObservers(invocation.current);
  return reply;
}

/** Takes the first configured locale that a picker names. With none, the first of all stays. */
async function pickLocale({ scope, context, action }: Invocation): Promise<void> {
  const { localePickers, translators, config } = scope.runtime;
  const { locales } = config;
  if (action.dynamicForm?.locale) scope.translator = translators.get(action.dynamicForm.locale);
  if (locales.length === 1) return;
  const { request, response, session, services } = context;
  for (const picker of localePickers) {
    const wanted = await picker.pick({ request, response, session, services, locales });
    const locale = wanted ? matchLocale(wanted, locales) : undefined;
    if (!locale) continue;
    scope.translator = translators.get(locale);
    return;
  }
}

async function completeRequest(root: Invocation): Promise<void> {
  const { runtime, head } = root.scope;
  try {
    for (let each: Invocation | undefined = root; each; each = each.forwardedTo) {
      await each.action.dynamicForm?.onComplete(each.context);
    }
    await runStage(root, "requestComplete");
  } catch (error) {
    runtime.log.error({ requestId: head.id, err: error }, "A requestComplete interceptor failed");
  }
}

async function saveSession(invocation: Invocation): Promise<void> {
  const { session, runtime, head } = invocation.scope;
  const { hasChanges } = session;
  try {
    await session.flush();
  } catch (error) {
    // A page is still worth showing when only its idle time could not be moved.
    if (hasChanges) writeFailure(invocation.current, error);
    else runtime.log.warn({ requestId: head.id, err: error }, "The session's expiry could not be moved");
  }
}

function notifyObservers(invocation: Invocation): void {
  const { scope, formState, action, context } = invocation;
  const { formats, observers } = scope.runtime;
  const observation: Observation = {
    requestId: scope.head.id,
    form: formState?.values ?? invocation.form,
    errors: errorsAsJson(invocation),
    event: context.event,
    view: scope.view,
    partsOf(name, value) {
      const parts = (formState ?? action).form.fieldAt(name)?.parts;
      return parts && Object.fromEntries(parts.map((part) => [part.key, formats.held(part, value, {}, scope)]));
    },
  };
  for (const observe of observers) observe(observation);
}
