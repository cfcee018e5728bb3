// A loop's own page, which lists its items.
import type { Resolution } from "../../actions/controller.js";
import { currentPage } from "../engine/navigation.js";
import { noticePage } from "./notices.js";
import type { ShownRun } from "./page.js";

/** Answers a post from an item that has since been removed. */
export function removedItemPage(run: ShownRun): Resolution {
  return noticePage(run.wizard, run.request, "loop.removed", 409, { nextUrl: run.urlOf(currentPage(run)) });
}
