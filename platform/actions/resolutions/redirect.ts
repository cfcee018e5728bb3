import type { LinkOptions } from "../../views/page.js";
import type { Call } from "../lifecycle/call.js";
import type { Context, Resolution } from "../declare/context.js";
import type { Action } from "../declare/action.js";
import { linkTo } from "../routing/links.js";

export interface RedirectOptions extends LinkOptions {
  readonly permanent?: boolean;
}

export class Redirect implements Resolution {
  constructor(
    private readonly locate: (call: Call) => string,
    private readonly permanent = false,
  ) {}

  /** Works out the address, and leaves the flash messages for it. */
  prepare(call: Call): string {
    const location = this.locate(call);
    const { head, flash } = call.exchange;
    if (!flash.entries.length) return location;
    const here = new URL(head.base + head.rawPath.replace(/^[/\\]+/, "/"), head.origin);
    const there = URL.canParse(location, here.href) ? new URL(location, here) : undefined;
    if (there?.host === here.host) flash.park(there.pathname);
    return location;
  }

  execute(context: Context): void {
    const call = context as Call;
    const { reply } = call.exchange;
    reply.headers.location = this.prepare(call);
    // 303 makes every client follow with a GET.
    reply.status = this.permanent ? 301 : call.exchange.first.input.isSafe ? 302 : 303;
  }
}

/** Sends the browser to an action (itself, its name or its URL), to a path of this application, or to another site. */
export function redirect(target: Action | string, options: RedirectOptions = {}): Resolution {
  return new Redirect((call) => linkTo(call.exchange, target, options), options.permanent);
}
