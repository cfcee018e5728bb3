// The resolutions that answer with a page: `forward` and `sourcePage`.
import { localizableMessage } from "../../support/message.js";
import type { LinkOptions } from "../../views/page.js";
import type { Action, Context, Outcome, Resolution } from "../declare/context.js";
import { type ForwardOptions, type Invocation, invocationOf, type SourcePageOptions } from "../lifecycle/invocation.js";
import { getView } from "../rendering/render.js";
import type { Route } from "../routing/routes.js";

export class Forward implements Resolution {
  constructor(
    readonly target: Action | string,
    readonly options: ForwardOptions,
  ) {}

  /** Throws if the target does not exist. */
  check(invocation: Invocation): void {
    if (!this.#route(invocation))
      getView(invocation.scope.runtime.views, this.target as string, invocation.action.file);
  }

  execute(context: Context): Outcome {
    const invocation = invocationOf(context);
    const route = this.#route(invocation);
    if (route) return invocation.forwarder.toAction(invocation, route, this.options);
    return invocation.forwarder.toView(invocation, this.target as string, this.options);
  }

  /** Undefined when the target is a view. */
  #route({ scope }: Invocation): Route | undefined {
    const { routes } = scope.runtime;
    if (typeof this.target !== "string") return { action: routes.get(this.target), params: new Map() };
    return this.target.startsWith("/") ? routes.match(this.target) : undefined;
  }
}

type ViewOptions = Pick<SourcePageOptions, "status" | "fragment">;

/** Shows a view, which sees `form`, the action's model and `data`. */
export function forward(view: string, data?: object, options?: ViewOptions): Resolution;
/** Hands the request to another action, or to its path, with `params` laid over the request's own. */
export function forward(action: Action, options?: Pick<LinkOptions, "event" | "params">): Resolution;
export function forward(target: Action | string, data?: object, options?: ViewOptions): Resolution {
  return new Forward(target, { data, status: options?.status, fragment: options?.fragment });
}

/** Renders the page that the form was on again, with the typed text and the errors. JSON clients get the errors. */
export function sourcePage(options: SourcePageOptions = {}): Resolution {
  return {
    execute(context) {
      const invocation = invocationOf(context);
      return invocation.forwarder.toSourcePage(invocation, options);
    },
  };
}

/** Shows a post that was held over a login. */
export const heldPostPage: Resolution = {
  execute({ messages }) {
    messages.add(localizableMessage("awning.heldPost"));
    return sourcePage({ status: 200 });
  },
};
