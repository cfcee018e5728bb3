import { createHmac } from "node:crypto";
import { WEBHOOK_JOB, type WebhookData } from "../store/jobs.js";
import { reasonOf } from "../support/errors.js";
import { type Job, jobError } from "./job.js";

const TIMEOUT = 15_000;

/** Posts a message, signed as Standard Webhooks says. It succeeds when the receiver answers with a 2xx. */
export const webhookJob: Job<WebhookData> = {
  name: WEBHOOK_JOB,
  async run({ id, data: { url, secretName, body }, signal }) {
    const secret = process.env[secretName];
    if (!secret) throw jobError(`${secretName} is not set.`);
    const timestamp = String(Math.floor(Date.now() / 1000));
    const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");
    const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
    const headers = {
      "content-type": "application/json",
      "webhook-id": id,
      "webhook-timestamp": timestamp,
      "webhook-signature": `v1,${signature}`,
    };
    const response = await post(url, { headers, body }, signal);
    if (response.ok) return;
    const { status } = response;
    throw jobError(`The receiver answered ${status}.`, { isFinal: status === 410, retryAfter: retryAfterOf(response) });
  },
};

async function post(url: string, message: RequestInit, stopping: AbortSignal): Promise<Response> {
  // Node 20 can collect the signals inside AbortSignal.any before they fire.
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, TIMEOUT);
  stopping.addEventListener("abort", abort);
  if (stopping.aborted) abort();
  try {
    const response = await fetch(url, { ...message, method: "POST", redirect: "manual", signal: controller.signal });
    await response.body?.cancel();
    return response;
  } catch (error) {
    throw jobError(reasonOf((error as Error).cause ?? error));
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener("abort", abort);
  }
}

/** `Retry-After` is seconds or an HTTP date. Anything else asks for no wait. */
function retryAfterOf({ headers }: Response): number {
  const text = headers.get("retry-after") ?? "";
  // Date.parse would take "-7200" for a year. One of HTTP's three formats leaves out the zone, which is GMT in all.
  const date = /\d:\d\d/.test(text) ? Date.parse(text.replace(/(:\d\d \d{4})$/, "$1 GMT")) : NaN;
  return (/^\d+$/.test(text) ? Number(text) * 1000 : date - Date.now()) || 0;
}
