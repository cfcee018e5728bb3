import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { PageForm } from "../page.js";
import { addressOf, linkOptionsOf } from "./address.js";
import {
  attribute,
  contentOf,
  copyOthers,
  isNil,
  isSet,
  joinTokens,
  nameOf,
  passThrough,
  textOf,
} from "./attributes.js";
import { renderButton } from "./confirm.js";
import { bundleText, openFormOf } from "./open-form.js";

const OWN = new Set(["name", "value", "type", "action", "params"]);
const OWN_OF_BUTTON = new Set([...OWN, "label"]);
const OWN_OF_IMAGE = new Set([...OWN, "src", "alt"]);
/** The standard stylesheet's classes, which tell a theme what kind of button it has. */
const KIND = /(?<!\S)(?:secondary|danger|link)(?!\S)/;

/** The form that a button sends to, and its address when that is not the form's own. */
function destinationOf(call: TagCall, tag: string): [PageForm, string | undefined] {
  const { form } = openFormOf(call, tag);
  const action = textOf(call.attributes.action);
  if (!action) return [form, undefined];
  const other = call.page.formOf(action);
  return [other, other.url(linkOptionsOf(call.attributes))];
}

/** `label`, else the bundle's text, else the body, else `value`, else the name made readable. */
function captionOf({ page, body, attributes }: TagCall, form: PageForm, name: string | undefined): string {
  if (!isNil(attributes.label)) return contentOf(attributes.label);
  const localised = name && bundleText(page, form, name);
  if (localised) return escapeHtml(localised);
  if (body) return body().markup;
  if (!isNil(attributes.value)) return contentOf(attributes.value);
  return name ? escapeHtml(page.translator.label(name, form.scopes)) : "";
}

function buttonTag(type: "submit" | "button" | "reset"): Tag {
  return {
    name: type,
    body: "optional",
    render(call) {
      const { attributes, page } = call;
      const [form, formAction] = destinationOf(call, type);
      const name = textOf(call.value ?? attributes.name);
      const caption = captionOf(call, form, name) || escapeHtml(page.translator.t(`awning.button.${type}`));
      return renderButton(call, {
        type: attributes.type ?? type,
        name,
        value: textOf(attributes.value),
        label: new Html(caption),
        kind: KIND.exec(joinTokens(attributes.class) ?? "")?.[0] ?? (type === "reset" ? "secondary" : "primary"),
        attributes: copyOthers({ formaction: formAction }, attributes, OWN_OF_BUTTON),
      });
    },
  };
}

export const submit = buttonTag("submit");
export const button = buttonTag("button");
export const reset = buttonTag("reset");

export const image: Tag = {
  name: "image",
  render(call) {
    const { attributes, page } = call;
    const name = nameOf(call, "image");
    const [form, formAction] = destinationOf(call, "image");
    const source = bundleText(page, form, `${name}.src`) ?? textOf(attributes.src);
    const alt = bundleText(page, form, `${name}.alt`) ?? attributes.alt ?? page.translator.label(name, form.scopes);
    const src = attribute("src", source && addressOf(page, source, {}));
    if (isSet(attributes.confirm)) {
      const label = new Html(`<img${src}${attribute("alt", alt)}>`);
      const others = copyOthers({ formaction: formAction }, attributes, OWN_OF_IMAGE);
      return renderButton(call, { type: "submit", name, label, kind: "link", attributes: others });
    }
    const start = `<input type="image" name="${escapeHtml(name)}"${src}${attribute("alt", alt)}`;
    return new Html(`${start}${attribute("formaction", formAction)}${passThrough(attributes, OWN_OF_IMAGE)}>`);
  },
};
