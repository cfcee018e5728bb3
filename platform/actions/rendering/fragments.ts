// Chooses between a page and one of its fragments.
import { AwningError } from "../../support/errors.js";
import { escapeHtml } from "../../support/html.js";
import { didYouMean } from "../../support/suggestion.js";
import { Fragments } from "../../views/tags/fragment.js";
import type { View } from "../../views/views.js";
import type { RequestScope } from "../lifecycle/request-scope.js";

/** The reply's body: the fragment that the handler named, else the one that the request names, else the page. */
export function pageOrFragment(
  { head, reply }: RequestScope,
  view: View,
  named: string | undefined,
  render: (fragments: Fragments) => string,
): string {
  const frame = head.header("turbo-frame");
  // htmx 2 sends the target's id, and htmx 4 its element and id, as in div#results.
  const fragments = new Fragments(named ?? frame ?? head.header("hx-target")?.replace(/^[\w-]*#/, ""));
  const page = render(fragments);
  const fragment = fragments.cutFrom(page);
  if (fragment === undefined && named !== undefined) {
    const fix = didYouMean(named, fragments.names) ?? `Put {% fragment "${named}" %} where it is always rendered.`;
    throw new AwningError("AWN_BAD_TEMPLATE", `The view rendered no fragment "${named}".`, { file: view.file, fix });
  }
  if (fragments.names.length > 0) {
    const { vary } = reply.headers;
    reply.headers.vary = `${vary ? `${vary}, ` : ""}HX-Target, Turbo-Frame`;
  }
  if (fragment === undefined) return fragments.unmarked(page);
  return frame !== undefined && frame === fragments.wanted ? inFrame(fragment, frame) : fragment;
}

/** Turbo looks for the frame's own element, which a view may have written around the fragment. */
function inFrame(fragment: string, frame: string): string {
  const id = escapeHtml(frame);
  const frames = fragment.matchAll(/<turbo-frame(?:\s[^>]*?)?\sid=(?:"([^"]*)"|'([^']*)'|([^\s>]*))/gi);
  const hasFrame = [...frames].some((match) => (match[1] ?? match[2] ?? match[3]) === id);
  return hasFrame ? fragment : `<turbo-frame id="${id}">${fragment}</turbo-frame>`;
}
