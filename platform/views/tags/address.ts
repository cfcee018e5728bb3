import type { LinkOptions, Page } from "../page.js";
import { unescaped } from "../text.js";
import { type Attributes, isNil, isSafeAddress, textOf } from "./attributes.js";

const PREFIX = "param-";
const NOT_AN_ACTION = /^(?:\/\/|[#?.])|:/;

export const isParameter = (attribute: string): boolean => attribute.startsWith(PREFIX);

/** Reads `event`, `anchor`, `params`, each `param-x`, and the other attributes that `takes` accepts. */
export function linkOptionsOf(attributes: Attributes, takes?: (name: string) => boolean): LinkOptions {
  let params = attributes.params as Record<string, unknown> | undefined;
  for (const name in attributes) {
    const parameter = isParameter(name) ? name.slice(PREFIX.length) : takes?.(name) && name;
    if (parameter) params = { ...params, [parameter]: unescaped(attributes[name]) };
  }
  return { event: textOf(attributes.event), anchor: textOf(attributes.anchor), params: params ?? undefined };
}

/** Whether a link's target is an action or a path of this application. */
export function isOurs(target: string | undefined): boolean {
  return target === undefined || isPath(target) || !NOT_AN_ACTION.test(target);
}

const isPath = (address: string): boolean => address.startsWith("/") && !address.startsWith("//");

/** The address of an action, a path or another site. Undefined for one that would run a script. */
export function targetAddress(page: Page, target: string | undefined, options: LinkOptions): string | undefined {
  return isOurs(target) ? page.url(target, options) : addressOf(page, target as string, options);
}

/** The same for a text that is an address already, never the name of an action. */
export function addressOf(page: Page, address: string, options: LinkOptions): string | undefined {
  if (isPath(address)) return page.url(address, options);
  if (!isSafeAddress(address)) return undefined;
  const [fragment = ""] = /#.*/s.exec(address) ?? [];
  const start = address.slice(0, address.length - fragment.length);
  const query = queryOf(page, options.params ?? {});
  const anchor = options.anchor ? `#${encodeURIComponent(options.anchor)}` : fragment;
  return start + (query && (start.includes("?") ? "&" : "?") + query) + anchor;
}

function queryOf(page: Page, params: Attributes): string {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(params)) {
    for (const value of [values].flat()) {
      if (!isNil(value))
        query.append(name, typeof value === "object" ? page.format(value, { exact: true }) : String(value));
    }
  }
  // Mail programs do not read a plus sign as a space.
  return query.toString().replaceAll("+", "%20");
}
