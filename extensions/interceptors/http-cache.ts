import { interceptor } from "awning";

/** Applies the `cache` option of an event, or else of its action. */
export default interceptor({
  name: "http-cache",
  stages: ["resolutionExecution"],
  order: -1000,
  appliesTo: ({ cache, events }) =>
    cache !== undefined || [...events.values()].some((event) => event.cache !== undefined),
  async intercept({ action, event, response }, proceed) {
    const replacement = await proceed();
    const cache = action.events.get(event ?? "")?.cache ?? action.cache;
    if (cache === false) {
      response.header("cache-control", "no-store");
    } else if (cache !== undefined && (response.status < 300 || response.status === 304)) {
      // A guard's redirect, or an error, must not be kept for as long as the page that it stands in for.
      const { maxAge, public: isPublic = false } = typeof cache === "number" ? { maxAge: cache } : cache;
      response.header("cache-control", `${isPublic ? "public" : "private"}, max-age=${maxAge}`);
    }
    return replacement;
  },
});
