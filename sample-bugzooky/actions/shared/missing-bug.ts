import { httpError, localizableMessage, type Resolution } from "awning";
import { parseId } from "../../tracker/types.js";

/** The answer to a URL whose `id` names no bug. */
export function missingBug(id = ""): Resolution {
  return httpError(404, localizableMessage(parseId(id) === undefined ? "bug.invalidId" : "bug.unknown", id));
}
