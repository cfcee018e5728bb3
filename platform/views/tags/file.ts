import { escapeHtml, Html } from "../../support/html.js";
import type { Tag } from "../extension.js";
import type { KeptFile, Page } from "../page.js";
import { attribute, type Attributes, hiddenInput, nameOf } from "./attributes.js";
import { control, ownAttributes } from "./control.js";
import { itemOf } from "./declarations.js";
import { type OpenForm, openFormOf } from "./open-form.js";

const OWN = ownAttributes("type", "accept", "multiple", "required");

export function fileInput(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  const accept = attributes.accept ?? itemOf(field).options.accept ?? field.options.accept;
  const kept = open.sourceOf(name).files(name);
  open.multipart = true;
  const own =
    attribute("accept", Array.isArray(accept) ? accept.join(",") : accept) +
    attribute("multiple", attributes.multiple ?? field.type === "list") +
    attribute("required", kept.length === 0 && attributes.required);
  const list = kept.map((file) => keptFile(file, open.page)).join("");
  const input = `<input type="file"${control(open, name, attributes, OWN)}${own}>`;
  return list ? `<ul class="kept-files">${list}</ul>${input}` : input;
}

function keptFile({ id, name, size, url }: KeptFile, page: Page): string {
  const title = `<bdi>${escapeHtml(name)}</bdi>`;
  const remove = escapeHtml(page.translator.t("awning.file.remove"));
  return (
    `<li>${hiddenInput("_kept", id)}<span class="file-name">${url ? `<a href="${escapeHtml(url)}">${title}</a>` : title}` +
    ` <span class="file-size">${escapeHtml(page.format(size, { type: "bytes" }))}</span></span>` +
    `<label class="choice"><input type="checkbox" name="_remove" value="${escapeHtml(id)}">` +
    `<span>${remove}<span class="visually-hidden"> ${title}</span></span></label></li>`
  );
}

export const file: Tag = {
  name: "file",
  render: (call) => new Html(fileInput(openFormOf(call, "file"), nameOf(call, "file"), call.attributes)),
};
