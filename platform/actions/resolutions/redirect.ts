import type { LinkOptions } from "../../views/page.js";
import type { Action, Context, Resolution } from "../declare/context.js";
import { type Invocation, invocationOf } from "../lifecycle/invocation.js";
import type { RequestScope } from "../lifecycle/request-scope.js";
import { linkTo } from "../routing/links.js";

export interface RedirectOptions extends LinkOptions {
  readonly permanent?: boolean;
}

export class Redirect implements Resolution {
  constructor(
    private readonly locate: (scope: RequestScope) => string,
    private readonly permanent = false,
  ) {}

  /** Works out the address, and leaves the flash messages for it. */
  prepare({ scope }: Invocation): string {
    const location = this.locate(scope);
    const { head, flash } = scope;
    if (!flash.entries.length) return location;
    const here = new URL(head.base + head.rawPath.replace(/^[/\\]+/, "/"), head.origin);
    const there = URL.canParse(location, here.href) ? new URL(location, here) : undefined;
    if (there?.host === here.host) flash.leaveFor(there.pathname);
    return location;
  }

  execute(context: Context): void {
    const invocation = invocationOf(context);
    const { reply } = invocation.scope;
    reply.headers.location = this.prepare(invocation);
    // 303 makes every client follow with a GET.
    reply.status = this.permanent ? 301 : invocation.root.input.isSafe ? 302 : 303;
  }
}

/** Sends the browser to an action (itself, its name or its URL), to a path of this application, or to another site. */
export function redirect(target: Action | string, options: RedirectOptions = {}): Resolution {
  return new Redirect((scope) => linkTo(scope, target, options), options.permanent);
}

/** A redirect to an address that is complete, with its base path. */
export function redirectToLocation(location: string): Resolution {
  return new Redirect(() => location);
}
