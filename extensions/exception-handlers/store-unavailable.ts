import { exceptionHandler, localizableError, sourcePage, StoreUnavailable } from "awning";

/** Offers a posted form again while the database is away. Where that cannot be rendered, the default 503 page answers. */
export default exceptionHandler({
  handles: StoreUnavailable,
  handle(error, { request, response, errors, log }) {
    if (request.bodyKind !== "form" || request.param("_sourcePage") === undefined) return undefined;
    log.warn({ requestId: request.id, err: error }, "The database is unavailable");
    errors.addGlobal(localizableError("awning.error.notSaved"));
    response.header("retry-after", "5");
    return sourcePage({ status: 503 });
  },
});
