import type { Filter } from "../extension.js";
import { unescaped } from "../text.js";
import { isNil, textOf } from "./attributes.js";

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
    return page.format(unescaped(value), {
      type: textOf(named.type ?? args[0]),
      pattern: textOf(named.pattern ?? args[1]),
    });
  },
};
