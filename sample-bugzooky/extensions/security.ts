import {
  type Context,
  contextFactory,
  httpError,
  interceptor,
  localizableError,
  redirect,
  type Resolution,
} from "awning";
import type { Account } from "../tracker/types.js";

declare module "awning" {
  interface ContextExtras {
    /** Who is logged in, if anyone. Views see it as `context.visitor`. */
    readonly visitor: Account | undefined;
    /** The same person, in an action that the interceptor below guards. A public action must use `visitor`. */
    readonly user: Account;
  }
}

export const visitorFactory = contextFactory({
  name: "visitor",
  async create({ session, services }) {
    // Read afresh each time, so that losing an account or a role takes effect at once.
    const visitor = session.user === null ? undefined : await services.people.account(Number(session.user));
    return { visitor, user: visitor };
  },
});

/** Every action needs a login, unless its `meta.access` is "public". "administrator" needs that role too. */
export const security = interceptor({
  name: "security",
  stages: ["actionResolution"],
  appliesTo: ({ meta }) => meta.access !== "public",
  intercept(context, proceed) {
    const { visitor, meta } = context;
    if (!visitor) return askToLogIn(context);
    if (meta.access === "administrator" && !visitor.administrator) {
      return httpError(403, localizableError("access.administratorsOnly"));
    }
    return proceed();
  },
});

async function askToLogIn(context: Context): Promise<Resolution> {
  if (context.request.wantsJson) return httpError(401, localizableError("access.loginRequired"));
  return redirect("login", { params: { targetUrl: await context.returnPath() } });
}
