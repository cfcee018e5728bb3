import { Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import type { Tag, TagCall } from "../extension.js";
import type { PageForm } from "../page.js";
import { unescaped } from "../text.js";
import { type Attributes, contentOf, isSet, nameOf, passThrough } from "./attributes.js";
import { choiceText, choiceValue, noteChoice } from "./choices.js";
import { control, formatOptionsOf, ownAttributes } from "./control.js";
import { drawingOf } from "./drawing.js";
import { type OpenForm, openFormOf } from "./open-form.js";

export interface OpenSelect {
  readonly form: PageForm;
  readonly name: string;
  readonly chosen: ReadonlySet<string>;
}

const OWN = ownAttributes();
const OWN_OF_OPTION = new Set(["value", "label", "selected", "formatType", "formatPattern"]);

export function selectBox(
  open: OpenForm,
  name: string,
  attributes: Attributes,
  options: (select: OpenSelect) => string,
): string {
  noteChoice(open, name, attributes, isSet(attributes.multiple));
  const chosen = new Set(open.sourceOf(name).chosen(name, unescaped(attributes.value)));
  const start = `<select${control(open, name, attributes, OWN)}>`;
  open.select = { form: open.form, name, chosen };
  const content = options(open.select);
  open.select = undefined;
  return `${start}${content}</select>`;
}

/** `label` is markup. `more` holds further attributes. */
export function optionOf({ form, name, chosen }: OpenSelect, text: string, label: string, more = ""): string {
  return `<option${choiceValue(form, name, text)}${chosen.has(text) ? " selected" : ""}${more}>${label}</option>`;
}

export function openSelectOf(call: TagCall, tag: string): OpenSelect {
  const select = drawingOf(call).form?.select;
  if (select) return select;
  const fix = "Put it between {% select %} and {% endselect %}.";
  throw new AwningError("AWN_BAD_TEMPLATE", `The ${tag} tag is outside a select.`, { fix });
}

export const select: Tag = {
  name: "select",
  body: true,
  render(call) {
    const options = (): string => call.body?.().markup ?? "";
    return new Html(selectBox(openFormOf(call, "select"), nameOf(call, "select"), call.attributes, options));
  },
};

export const option: Tag = {
  name: "option",
  body: "optional",
  render(call) {
    const { attributes, page } = call;
    const open = openSelectOf(call, "option");
    const caption = call.body?.() ?? attributes.label;
    const value = call.value ?? ("value" in attributes ? attributes.value : caption);
    const text = choiceText(open.form, open.name, value);
    const label = contentOf(caption ?? page.format(unescaped(value) ?? "", formatOptionsOf(attributes, false)));
    const isDefault = isSet(attributes.selected) && open.chosen.size === 0;
    return new Html(
      optionOf(open, text, label, (isDefault ? " selected" : "") + passThrough(attributes, OWN_OF_OPTION)),
    );
  },
};
