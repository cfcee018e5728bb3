// The whole page is rendered, and the fragment is then cut out of it. So it has the variables, ids and form that it
// has in the page.
import { Html } from "../../support/html.js";
import type { Tag } from "../extension.js";
import { nameOf } from "./attributes.js";
import { MESSAGES_SHOWN, pageStateOf } from "./open-form.js";

export const FRAGMENTS = Symbol("fragments");

// Escaped text cannot imitate these.
const MARK = /<!--(\/?)fragment (\d+)-->/g;
const startMark = (index: number): string => `<!--fragment ${index}-->`;
const endMark = (index: number): string => `<!--/fragment ${index}-->`;

/** The fragments of one page. */
export class Fragments {
  /** Those that were rendered, in order. */
  readonly names: string[] = [];

  /** @param wanted The name of the one to send alone. */
  constructor(readonly wanted?: string) {}

  /** The wanted fragment, if the page has it. */
  cutFrom(page: string): string | undefined {
    for (const [index, name] of this.names.entries()) {
      const start = name === this.wanted ? page.indexOf(startMark(index)) : -1;
      const end = start < 0 ? -1 : page.indexOf(endMark(index), start);
      if (end >= 0) return this.unmarked(page.slice(start, end));
    }
    return undefined;
  }

  unmarked(page: string): string {
    return this.names.length > 0 ? page.replace(MARK, "") : page;
  }
}

export const fragment: Tag = {
  name: "fragment",
  body: true,
  render(call) {
    const name = nameOf(call, "fragment");
    const fragments = call.state.get(FRAGMENTS) as Fragments | undefined;
    if (!fragments) return call.body?.();
    const index = fragments.names.push(name) - 1;
    const pageState = pageStateOf(call);
    const isWanted = name === fragments.wanted;
    // The layout may have written them already, in a part that will not be sent.
    if (isWanted) pageState.forget(MESSAGES_SHOWN);
    const body = call.body?.().markup ?? "";
    return new Html(isWanted || pageState.form ? startMark(index) + body + endMark(index) : body);
  },
};

/**
 * Puts what `around` gives at the start and the end of each fragment in a form's body. `around` gets the fragment's
 * own markup, without that of the fragments inside it. `outside` is the markup that belongs to no fragment.
 */
export function aroundFragments(
  body: string,
  around: (own: string) => readonly [start: string, end: string],
): { body: string; outside: string } {
  if (!body.includes("<!--fragment ")) return { body, outside: body };
  let part = { body: "", own: "" };
  const enclosing: (typeof part)[] = [];
  let from = 0;
  const takeUpTo = (end: number): void => {
    part.body += body.slice(from, end);
    part.own += body.slice(from, end);
  };
  for (const { 0: mark, 1: isEnd, index } of body.matchAll(MARK)) {
    takeUpTo(index);
    from = index + mark.length;
    if (isEnd) {
      const [start, end] = around(part.own);
      const inner = start + part.body + end + mark;
      part = enclosing.pop() ?? { body: "", own: "" };
      part.body += inner;
    } else {
      part.body += mark;
      enclosing.push(part);
      part = { body: "", own: "" };
    }
  }
  takeUpTo(body.length);
  // A filter such as truncate may have cut off a fragment's end.
  const parts = [...enclosing, part];
  return { body: parts.map((each) => each.body).join(""), outside: parts.map(({ own }) => own).join("") };
}
