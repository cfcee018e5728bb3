import { bareName } from "../../forms/names.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import { classes, nameOf, passThrough, quotable, textOf } from "./attributes.js";
import { bindField } from "./bound-field.js";
import { bundleText, idOf, openFormOf, pageStateOf } from "./open-form.js";

const OWN_OF_LABEL = new Set(["name", "for", "class"]);

export const field: Tag = {
  name: "field",
  render(call) {
    const open = openFormOf(call, "field");
    return bindField(call, open, ...open.inputName({ ...call, isComputed: false }, "field")).html();
  },
};

export const label: Tag = {
  name: "label",
  body: "optional",
  render(call) {
    const { attributes, page, body } = call;
    const open = pageStateOf(call).form;
    const form = open?.form ?? page.form;
    const name = textOf(call.value ?? attributes.name ?? attributes.for) ?? nameOf(call, "label");
    const isInvalid = open !== undefined && open.errorsOf(name).length > 0;
    const start = `<label for="${targetOf(call, name)}"${classes(isInvalid ? "error" : "", attributes.class)}`;
    const usesBody = body && bundleText(page, form, bareName(name)) === undefined;
    const content = usesBody ? body().markup : escapeHtml(form.label(name));
    return new Html(`${start}${passThrough(attributes, OWN_OF_LABEL)}>${content}</label>`);
  },
};

/** `for` names a field, or else is an element's id. */
function targetOf(call: TagCall, name: string): string {
  const open = pageStateOf(call).form;
  const target = textOf(call.attributes.for) ?? name;
  if (open?.form.fieldAt(target)) return escapeHtml(open.idFor(target));
  return call.attributes.for ? quotable(target) : idOf(target);
}
