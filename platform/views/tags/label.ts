import { bareName } from "../../forms/names.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { Page, PageForm } from "../page.js";
import { classes, nameOf, passThrough, quotable, textOf } from "./attributes.js";
import { drawingOf } from "./drawing.js";
import { idOf } from "./names.js";

const OWN = new Set(["name", "for", "class"]);

/** The bundles' text for `key`, as this form's action words it. */
export function bundleText({ translator }: Page, { scopes }: PageForm, key: string): string | undefined {
  return translator.find(key, scopes) === undefined ? undefined : translator.t(key, [], scopes);
}

export const label: Tag = {
  name: "label",
  body: "optional",
  render(call) {
    const { attributes, page, body } = call;
    const open = drawingOf(call).form;
    const form = open?.form ?? page.form;
    const name = textOf(call.value ?? attributes.name ?? attributes.for) ?? nameOf(call, "label");
    const isWrong = open !== undefined && open.errorsOf(name).length > 0;
    const start = `<label for="${targetOf(call, name)}"${classes(isWrong ? "error" : "", attributes.class)}`;
    const usesBody = body && bundleText(page, form, bareName(name)) === undefined;
    const content = usesBody ? body().markup : escapeHtml(form.label(name));
    return new Html(`${start}${passThrough(attributes, OWN)}>${content}</label>`);
  },
};

/** `for` names a field, or else is an element's id. */
function targetOf(call: TagCall, name: string): string {
  const open = drawingOf(call).form;
  const target = textOf(call.attributes.for) ?? name;
  if (open?.form.fieldAt(target)) return open.idFor(target);
  return call.attributes.for ? quotable(target) : idOf(target);
}
