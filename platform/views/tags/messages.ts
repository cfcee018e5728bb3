import { Html } from "../../support/html.js";
import type { Tag } from "../extension.js";
import { classes, passThrough } from "./attributes.js";
import { drawingOf } from "./drawing.js";
import { LIST, wrap, wrapperOf } from "./wrappers.js";

const OWN = new Set(["class"]);
const MESSAGES = { ...LIST, header: '<ul class="messages">' };

export const messages: Tag = {
  name: "messages",
  render(call) {
    const { page, attributes } = call;
    const all = page.messages();
    if (all.length === 0) return undefined;
    // A view and its layout may both ask for them.
    if (drawingOf(call).count("the messages") > 1) return undefined;
    const items = all.map((message) => message.html);
    const list = wrap(wrapperOf(page, "messages", LIST) ?? MESSAGES, items);
    return new Html(`<div role="status"${classes("", attributes.class)}${passThrough(attributes, OWN)}>${list}</div>`);
  },
};
