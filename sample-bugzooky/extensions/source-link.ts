import { contextFactory } from "awning";
import { isDemo } from "../tracker/settings.js";
import { SOURCES } from "../tracker/sources.js";

/** Tells the layout which entry of the source viewer explains this page. */
export default contextFactory({
  name: "source-link",
  create: ({ action, config }) => ({
    sourceName: isDemo(config) && SOURCES.has(action.name) ? action.name : undefined,
  }),
});
