import { Readable } from "node:stream";
import { StoreUnavailable } from "../../store/store.js";
import { html } from "../../support/html.js";
import { type Message, toMessage } from "../../support/message.js";
import { sourceOf } from "../../support/source-lines.js";
import type { Resolution } from "../declare/context.js";
import { createInvocation } from "../lifecycle/context.js";
import { Input } from "../lifecycle/input.js";
import { type Invocation, invocationOf } from "../lifecycle/invocation.js";
import { writeJson } from "../resolutions/data.js";
import { Refusal, type Reply } from "../transport.js";
import { getView, HTML_TYPE, render } from "./render.js";

interface ErrorPage {
  readonly status: number;
  readonly message?: string | undefined;
  readonly key?: string;
  readonly errors?: readonly string[];
  /** Shown in development only. */
  readonly exception?: unknown;
}

const BODY_HEADERS = [
  "content-type",
  "content-length",
  "content-range",
  "content-disposition",
  "location",
  "etag",
  "last-modified",
];

/** The error page, or its JSON, with this status. */
export function httpError(status: number, message?: Message | string): Resolution {
  return {
    execute(context) {
      const invocation = invocationOf(context);
      const { scope, action } = invocation;
      const text = message === undefined ? undefined : scope.translator.message(toMessage(message), action.scopes).text;
      writeErrorPage(invocation, { status, message: text });
    },
  };
}

/** Undoes a resolution that another is to replace. */
export function clearBody(reply: Reply): void {
  if (reply.body instanceof Readable) reply.body.destroy();
  reply.body = null;
  reply.status = 200;
  for (const name of BODY_HEADERS) delete reply.headers[name];
}

/** The default answer to anything thrown. It never throws. */
export function writeFailure(invocation: Invocation, error: unknown): void {
  const { runtime, head, translator, reply } = invocation.scope;
  // A view wraps what it meets in an error of its own.
  const refusal = [error, (error as Error | null)?.cause].find((each) => each instanceof Refusal);
  if (refusal) {
    const { status, key, params } = refusal;
    return writeErrorPage(invocation, { status, key, message: translator.t(key, params) });
  }
  runtime.log.error({ requestId: head.id, action: invocation.action.name, err: error }, "The request failed");
  const isTemporary = error instanceof StoreUnavailable || (error as Error | null)?.cause instanceof StoreUnavailable;
  writeErrorPage(invocation, { status: isTemporary ? 503 : 500, exception: error });
  if (isTemporary) reply.headers["retry-after"] = "5";
}

export function writeErrorPage(invocation: Invocation, page: ErrorPage): void {
  const { runtime, head, translator, reply } = invocation.scope;
  const { status, exception } = page;
  const textOf = (part: string): string =>
    translator.t(
      [`${status}`, `${Math.floor(status / 100)}xx`, "5xx"]
        .map((name) => `awning.status.${name}.${part}`)
        .find((key) => translator.has(key)) as string,
    );
  const [title, message] = [textOf("title"), page.message ?? textOf("message")];

  clearBody(reply);
  reply.status = status;
  reply.headers["cache-control"] = "no-store";
  if (invocation.scope.wantsJson) {
    return writeJson(reply, { errors: [{ field: null, key: page.key ?? null, message }], requestId: head.id });
  }

  const details =
    runtime.config.development && exception !== undefined ? detailsOf(exception, runtime.config.root) : {};
  try {
    // An invocation of its own, so that the page shows nothing of the form that failed.
    const route = { action: runtime.noAction, params: new Map() };
    const owner = createInvocation(
      invocation.scope,
      invocation.forwarder,
      new Input({ route, query: head.query }),
      invocation,
    );
    const data = { status, title, message, requestId: head.id, errors: page.errors, ...details };
    render(owner, getView(runtime.views, "error", "layouts/error.liquid"), data);
  } catch (error) {
    runtime.log.error({ requestId: head.id, err: error }, "The error page could not be rendered");
    const plain = html`<!doctype html><title>${title}</title><h1>${title}</h1><p>${message} (${head.id})</p><pre>${details.stack}</pre>`;
    invocation.scope.response.send(HTML_TYPE, plain.markup);
  }
}

function detailsOf(exception: unknown, root: string): { stack?: string; source?: unknown } {
  if (!(exception instanceof Error)) return { stack: String(exception) };
  return { stack: exception.stack ?? exception.message, source: sourceOf(exception, root) };
}
