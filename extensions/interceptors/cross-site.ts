import { type Context, httpError, interceptor, localizableMessage } from "awning";

/** Refuses a post that another site made the browser send. `meta: { crossSite: true }` lets an action take them. */
export default interceptor({
  name: "cross-site",
  stages: ["requestInit"],
  order: -1000,
  appliesTo: ({ meta }) => meta.crossSite !== true,
  intercept(context, proceed) {
    const reason = reasonToRefuse(context);
    return reason ? httpError(403, localizableMessage(`awning.error.${reason}`)) : proceed();
  },
});

function reasonToRefuse({ request, config }: Context): "crossSite" | "missingToken" | undefined {
  const { method } = request;
  if (method === "GET" || method === "HEAD" || method === "OPTIONS") return undefined;

  // "same-site" is a sibling subdomain, which may belong to someone else.
  const site = request.header("sec-fetch-site");
  if (site !== undefined) return site === "same-origin" || site === "none" ? undefined : "crossSite";

  // Our own page says "null" under `Referrer-Policy: no-referrer`, but so does any site's sandboxed frame. A token
  // tells them apart. It belongs to the session cookie, which a browser leaves out of a post from another site.
  const origin = request.header("origin");
  if (origin === "null") {
    const hasToken = request.cookie(config.session.cookie) && request.param("_token") && request.hasFormToken();
    return hasToken ? undefined : "crossSite";
  }

  // The scheme is left out, because a proxy that ends TLS hides it.
  if (origin !== undefined) return hostOf(origin) === hostOf(request.origin) ? undefined : "crossSite";

  // Another site's page cannot send JSON, or any method but POST, without the browser asking first.
  const isFormPost = method === "POST" && request.bodyKind !== "json";
  return isFormPost && !request.hasFormToken() ? "missingToken" : undefined;
}

const hostOf = (origin: string): string => (URL.canParse(origin) ? new URL(origin).host : origin);
