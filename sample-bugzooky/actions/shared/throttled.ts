import { type Context, localizableError, type Resolution, sourcePage } from "awning";

/** Returns to the form, saying how long to wait. */
export function refuseThrottled({ errors, response }: Context<unknown>, wait: number): Resolution {
  errors.addGlobal(localizableError("login.throttled", Math.ceil(wait / 60_000)));
  response.header("retry-after", String(Math.ceil(wait / 1000)));
  return sourcePage({ status: 429 });
}
