import { httpError, interceptor } from "awning";

/** Guards each event that says `meta: { manager: true }`. */
export default interceptor({
  name: "managers",
  stages: ["actionResolution"],
  intercept: ({ meta, session }, proceed) =>
    meta.manager && !session.get("isManager") ? httpError(403, "Only a manager may do that.") : proceed(),
});
