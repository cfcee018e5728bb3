import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { Page, ShownError } from "../page.js";
import { type Attributes, classes, isSet, passThrough, textOf } from "./attributes.js";
import { type Drawing, drawingOf } from "./drawing.js";
import { idOf, rowOf } from "./names.js";
import type { OpenForm } from "./open-form.js";
import { LIST, wrap, type Wrapper, wrapperOf } from "./wrappers.js";

const OWN = new Set(["field", "globalErrorsOnly", "action", "class"]);
const LINES: Wrapper = { header: "", before: "<span>", after: "</span> ", footer: "" };

export const errors: Tag = {
  name: "errors",
  body: "optional",
  render(call) {
    const { page, attributes } = call;
    const drawing = drawingOf(call);
    const action = textOf(attributes.action);
    const open = action ? undefined : drawing.form;
    const all = open?.errors ?? (action ? page.formOf(action) : (page.failed ?? page.form)).errors;
    if (all.length === 0) return undefined;

    const field = textOf(call.value ?? attributes.field);
    const shown = field && open ? open.errorsOf(field) : select(all, field, isSet(attributes.globalErrorsOnly));
    if (shown.length === 0) return undefined;
    if (call.body) return eachError(call, drawing, shown);
    if (!field) return new Html(summary(call, drawing, open, shown));
    // As in Stripes, the summary's wrapper serves for a field that has none of its own.
    const wrapper = wrapperOf(page, "fieldErrors", LINES) ?? wrapperOf(page, "errors", LIST);
    return new Html(fieldError(page, drawing, field, shown, attributes, wrapper));
  },
};

function select(all: readonly ShownError[], field: string | undefined, globalOnly: boolean): readonly ShownError[] {
  if (field) return all.filter((error) => error.field === field);
  return globalOnly ? all.filter((error) => error.field === null) : all;
}

/** The errors of one field, to stand beside its input. */
export function fieldError(
  page: Page,
  drawing: Drawing,
  name: string,
  shown: readonly ShownError[],
  attributes: Attributes = {},
  wrapper = wrapperOf(page, "fieldErrors", LINES),
): string {
  const id = drawing.uniqueId(`${idOf(name)}--error`);
  drawing.form?.explained.set(name, id);
  const items = shown.map((error) => error.html);
  // A bundle's wrapper may hold blocks, which cannot stand in a span.
  const element = wrapper ? "div" : "span";
  const start = `<${element} id="${id}"${classes("field-error", attributes.class)}${passThrough(attributes, OWN)}>`;
  return `${start}${wrapper ? wrap(wrapper, items) : items.join(" ")}</${element}>`;
}

function eachError({ body }: TagCall, drawing: Drawing, shown: readonly ShownError[]): Html {
  const parts = shown.map(({ field, key, text, html }, index) => {
    const id = field === null ? null : (drawing.form?.idFor(field) ?? drawing.errorIds.get(field));
    const error = { field, key, id, text, message: new Html(html), row: rowOf(field ?? "") || null };
    return body?.({ error, index, first: index === 0, last: index === shown.length - 1 }).markup;
  });
  return new Html(parts.join(""));
}

function summary(call: TagCall, drawing: Drawing, open: OpenForm | undefined, shown: readonly ShownError[]): string {
  const entryIds = new Map<ShownError, string>();
  for (const error of shown) {
    if (error.field === null || drawing.summarised.has(error.field)) continue;
    const id = drawing.uniqueId(`${idOf(error.field)}--summary`);
    entryIds.set(error, id);
    drawing.summarised.set(error.field, id);
  }
  const write = (): string => {
    const entries = inPageOrder(shown, open ?? drawing.failedForm);
    return summaryBox(
      call,
      entries.map((error) => entry(call.page, error, targetOf(drawing, open, error), entryIds.get(error))),
    );
  };
  return open ? open.later(write) : write();
}

/** Errors of the whole form come first, and those of fields that the form did not draw last. */
function inPageOrder(shown: readonly ShownError[], open: OpenForm | undefined): ShownError[] {
  const places = new Map<string | null, number>([[null, 0]]);
  for (const name of open?.inputs.keys() ?? []) places.set(name, places.size);
  const placeOf = ({ field }: ShownError): number => places.get(field) ?? places.size;
  return shown.toSorted((first, second) => placeOf(first) - placeOf(second));
}

/** A form that has not ended yet will give each id that was set aside a place. */
function targetOf(drawing: Drawing, open: OpenForm | undefined, { field }: ShownError): string | undefined {
  if (field === null) return undefined;
  if (!open && drawing.failedForm) return drawing.failedForm.inputs.get(field);
  return open?.inputs.get(field) ?? drawing.errorIds.get(field);
}

function entry(page: Page, error: ShownError, target: string | undefined, id: string | undefined): string {
  if (error.field === null) return error.html;
  const row = rowOf(error.field);
  const content = row ? `${escapeHtml(page.translator.t("awning.errors.row", [row]))} ${error.html}` : error.html;
  const identity = id ? ` id="${id}"` : "";
  return target ? `<a href="#${target}"${identity}>${content}</a>` : `<span${identity}>${content}</span>`;
}

function summaryBox({ page, attributes }: TagCall, entries: readonly string[]): string {
  const wrapper = wrapperOf(page, "errors", LIST);
  const start = `<div${classes(wrapper ? "" : "error-summary", attributes.class)} role="alert"`;
  const title = wrapper ? "" : `<h2>${escapeHtml(page.translator.t("awning.errors.title"))}</h2>`;
  return `${start}${passThrough(attributes, OWN)}>${title}${wrap(wrapper ?? LIST, entries)}</div>`;
}
