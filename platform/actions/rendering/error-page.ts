import { Readable } from "node:stream";
import { html } from "../../support/html.js";
import { StoreUnavailable } from "../../store/store.js";
import { Call } from "../lifecycle/call.js";
import type { Exchange } from "../lifecycle/exchange.js";
import { Input, NO_BODY } from "../lifecycle/input.js";
import { writeJson } from "../resolutions/data.js";
import { Refusal, type Reply } from "../transport.js";
import { getView, HTML_TYPE, render } from "./render.js";
import { sourceOf } from "../../support/source-lines.js";

interface Problem {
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

/** Undoes a resolution that another is to replace. */
export function clearBody(reply: Reply): void {
  if (reply.body instanceof Readable) reply.body.destroy();
  reply.body = null;
  reply.status = 200;
  for (const name of BODY_HEADERS) delete reply.headers[name];
}

/** The default answer to anything thrown. It never throws. */
export function writeFailure(exchange: Exchange, error: unknown): void {
  const { runtime, head, translator, reply } = exchange;
  if (error instanceof Refusal) {
    const { status, key, params } = error;
    return writeErrorPage(exchange, { status, key, message: translator.t(key, params) });
  }
  runtime.log.error({ requestId: head.id, action: exchange.current.action.name, err: error }, "The request failed");
  const isPassing = error instanceof StoreUnavailable || (error as Error | null)?.cause instanceof StoreUnavailable;
  writeErrorPage(exchange, { status: isPassing ? 503 : 500, exception: error });
  if (isPassing) reply.headers["retry-after"] = "5";
}

export function writeErrorPage(exchange: Exchange, problem: Problem): void {
  const { runtime, head, translator, reply } = exchange;
  const { status, exception } = problem;
  const textOf = (part: string): string =>
    translator.t(
      [`${status}`, `${Math.floor(status / 100)}xx`, "5xx"]
        .map((name) => `awning.status.${name}.${part}`)
        .find((key) => translator.has(key)) as string,
    );
  const [title, message] = [textOf("title"), problem.message ?? textOf("message")];

  clearBody(reply);
  reply.status = status;
  reply.headers["cache-control"] = "no-store";
  if (exchange.wantsJson) {
    return writeJson(reply, { errors: [{ field: null, key: problem.key ?? null, message }], requestId: head.id });
  }

  const details =
    runtime.config.development && exception !== undefined ? detailsOf(exception, runtime.config.root) : {};
  try {
    // A call of its own, so that the page shows nothing of the form that failed.
    const route = { action: runtime.noAction, params: new Map() };
    const owner = new Call(exchange, route.action, new Input("GET", route, head.query, NO_BODY));
    const data = { status, title, message, requestId: head.id, errors: problem.errors, ...details };
    render(owner, getView(runtime.views, "error", "layouts/error.liquid"), data);
  } catch (error) {
    runtime.log.error({ requestId: head.id, err: error }, "The error page could not be drawn");
    const page = html`<!doctype html><title>${title}</title><h1>${title}</h1><p>${message} (${head.id})</p><pre>${details.stack}</pre>`;
    exchange.response.send(HTML_TYPE, page.markup);
  }
}

function detailsOf(exception: unknown, root: string): { stack?: string; source?: unknown } {
  if (!(exception instanceof Error)) return { stack: String(exception) };
  return { stack: exception.stack ?? exception.message, source: sourceOf(exception, root) };
}
