import type { Tag } from "../extension.js";
import { nameOf, textOf } from "./attributes.js";

/** The action has run before rendering began. This only hands its results to the view. */
export const useAction: Tag = {
  name: "use-action",
  render(call) {
    const { attributes, page } = call;
    const action = nameOf(call, "use-action");
    const loaded = page.used(action, textOf(attributes.event));
    const variable = textOf(attributes.var);
    if (variable) call.assign(variable, loaded);
    // Without a variable, `form` must stay the form of the page's own action.
    else for (const name in loaded) if (name !== "form") call.assign(name, loaded[name]);
    return undefined;
  },
};
