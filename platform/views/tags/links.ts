import type { Fields } from "../../forms/field.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { LinkOptions } from "../page.js";
import { addressOf, isOurs, isParameter, linkOptionsOf, targetAddress } from "./address.js";
import { attribute, nameOf, textOf } from "./attributes.js";

const OWN = new Set(["action", "href", "event", "anchor", "params", "var"]);

function targetOf({ value, attributes }: TagCall): string | undefined {
  return textOf(value ?? attributes.action) || undefined;
}

function addressFor(call: TagCall, options: LinkOptions): string | undefined {
  const { page, attributes } = call;
  if (!("href" in attributes)) return targetAddress(page, targetOf(call), options);
  const href = textOf(attributes.href);
  return href ? addressOf(page, href, options) : undefined;
}

function fieldsBehind(call: TagCall): Fields {
  const target = textOf(call.attributes.href) ?? targetOf(call);
  return (isOurs(target) && call.page.fieldsOf(target)) || {};
}

export const link: Tag = {
  name: "link",
  body: "optional",
  render(call) {
    const { attributes } = call;
    let fields: Fields | undefined;
    const isField = (name: string): boolean =>
      name !== "class" && !OWN.has(name) && Object.hasOwn((fields ??= fieldsBehind(call)), name);
    const address = addressFor(call, linkOptionsOf(attributes, isField));
    let start = address === undefined ? "<a" : `<a href="${escapeHtml(address)}"`;
    for (const name in attributes) {
      if (!OWN.has(name) && !isParameter(name) && !isField(name)) start += attribute(name, attributes[name]);
    }
    const content = call.body?.().markup || escapeHtml(address ?? textOf(attributes.href) ?? targetOf(call) ?? "");
    return new Html(`${start}>${content}</a>`);
  },
};

export const url: Tag = {
  name: "url",
  render(call) {
    const options = linkOptionsOf(call.attributes, (name) => !OWN.has(name));
    const address = addressFor(call, options) ?? "#";
    const variable = textOf(call.attributes.var);
    if (!variable) return address;
    call.assign(variable, address);
    return undefined;
  },
};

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
