import type { Filter } from "../extension.js";
import { renderMarkdown } from "../markdown.js";
import { unescaped } from "../text.js";
import { AttributeList, isNil, joinTokens, textOf } from "./attributes.js";

/** Alone, these are patterns and not types, so that `format: "long"` writes a long date. */
const STYLES = new Set(["short", "medium", "long", "full"]);

export const translate: Filter = {
  name: "t",
  filter(key, { args, page }) {
    return isNil(key) ? "" : page.translator.t(String(unescaped(key)), args.map(unescaped), page.form.scopes);
  },
};

export const format: Filter = {
  name: "format",
  filter(value, { args, named, page }) {
    if (isNil(value)) return "";
    const [first, second] = args.map(textOf);
    const isStyle = first !== undefined && second === undefined && STYLES.has(first);
    return page.format(unescaped(value), {
      type: textOf(named.type ?? named.formatType) ?? (isStyle ? undefined : first),
      pattern: textOf(named.pattern ?? named.formatPattern) ?? (isStyle ? first : second),
    });
  },
};

export const markdown: Filter = {
  name: "markdown",
  filter(value, { named, page }) {
    if (isNil(value)) return "";
    const base = page.url("/").replace(/\/$/, "");
    return renderMarkdown(String(unescaped(value)), { base, isTyped: named.typed === true });
  },
};

/** Lets a widget add to `field.attributes`. Classes are joined, and any other attribute is replaced. */
export const withAttributes: Filter = {
  name: "with_attributes",
  filter(value, { named }) {
    const own = value instanceof AttributeList ? value.toLiquid() : {};
    return new AttributeList({ ...own, ...named, class: named.class !== false && joinTokens(named.class, own.class) });
  },
};
