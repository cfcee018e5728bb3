// A stack may stand above what is pushed to it. So it writes a mark, which is filled when the page is complete.
import { Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import { nameOf } from "../tags/attributes.js";

const STACKS = Symbol("stacks");
/** Escaped text cannot imitate it. */
const MARK = /<!--stack ([^ >]*)-->/g;

/** What was pushed, by the name of its stack as a mark spells it. */
type Stacks = Map<string, Set<string>>;

function stackOf(call: TagCall, tag: string): [key: string, pushes: Set<string>] {
  const key = encodeURIComponent(nameOf(call, tag));
  const stacks = (call.state.get(STACKS) ?? new Map()) as Stacks;
  const pushes = stacks.get(key) ?? new Set();
  call.state.set(STACKS, stacks.set(key, pushes));
  return [key, pushes];
}

export const layoutPush: Tag = {
  name: "layout-push",
  body: true,
  render(call) {
    const [, pushes] = stackOf(call, "layout-push");
    const markup = call.body?.().markup.trim();
    if (markup) pushes.add(markup);
    return undefined;
  },
};

export const layoutStack: Tag = {
  name: "layout-stack",
  render: (call) => new Html(`<!--stack ${stackOf(call, "layout-stack")[0]}-->`),
};

export function fillStacks(page: string, state: TagCall["state"]): string {
  const stacks = state.get(STACKS) as Stacks | undefined;
  if (!stacks) return page;
  // A push may hold another stack, but a stack cannot hold itself.
  const fill = (markup: string, open: readonly string[]): string =>
    markup.replace(MARK, (mark, key: string) => {
      const pushes = stacks.get(key);
      if (!pushes) return mark;
      return pushes.size === 0 || open.includes(key) ? "" : fill([...pushes].join("\n"), [...open, key]);
    });
  return fill(page, []);
}
