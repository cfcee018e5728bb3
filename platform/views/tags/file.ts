import { escapeHtml, Html } from "../../html.js";
import type { Translator } from "../../i18n/translator.js";
import type { Tag } from "../extension.js";
import type { KeptFile } from "../page.js";
import { attribute, type Attributes, hiddenInput, nameOf } from "./attributes.js";
import { control, ownAttributes } from "./control.js";
import { itemOf } from "./declarations.js";
import { type OpenForm, openFormOf } from "./open-form.js";

const OWN = ownAttributes("type", "accept", "multiple", "required");
const UNITS = ["byte", "kilobyte", "megabyte", "gigabyte"] as const;
const sizeFormats = new Map<string, Intl.NumberFormat>();

export function fileInput(open: OpenForm, name: string, attributes: Attributes): string {
  const field = open.declaration(name);
  const accept = attributes.accept ?? itemOf(field).options.accept ?? field.options.accept;
  const kept = open.sourceOf(name).files(name);
  open.multipart = true;
  const own =
    attribute("accept", Array.isArray(accept) ? accept.join(",") : accept) +
    attribute("multiple", attributes.multiple ?? field.type === "list") +
    attribute("required", kept.length === 0 && attributes.required);
  const list = kept.map((file) => keptFile(file, open.page.translator)).join("");
  const input = `<input type="file"${control(open, name, attributes, OWN)}${own}>`;
  return list ? `<ul class="kept-files">${list}</ul>${input}` : input;
}

function keptFile({ id, name, size, url }: KeptFile, translator: Translator): string {
  const title = `<bdi>${escapeHtml(name)}</bdi>`;
  const remove = escapeHtml(translator.t("awning.file.remove"));
  return (
    `<li>${hiddenInput("_kept", id)}<span class="file-name">${url ? `<a href="${escapeHtml(url)}">${title}</a>` : title}` +
    ` <span class="file-size">${escapeHtml(sizeText(size, translator.locale))}</span></span>` +
    `<label class="choice"><input type="checkbox" name="_remove" value="${escapeHtml(id)}">` +
    `<span>${remove}<span class="visually-hidden"> ${title}</span></span></label></li>`
  );
}

/** In steps of 1,024, as the upload limits are. */
function sizeText(size: number, locale: string): string {
  const step = Math.min(Math.floor(Math.log2(Math.max(size, 1)) / 10), UNITS.length - 1);
  const key = `${locale} ${step}`;
  let format = sizeFormats.get(key);
  if (!format) {
    const unitDisplay = step === 0 ? "long" : "short";
    format = new Intl.NumberFormat(locale, { style: "unit", unit: UNITS[step], unitDisplay, maximumFractionDigits: 1 });
    sizeFormats.set(key, format);
  }
  return format.format(size / 1024 ** step);
}

export const file: Tag = {
  name: "file",
  render: (call) => new Html(fileInput(openFormOf(call, "file"), nameOf(call, "file"), call.attributes)),
};
