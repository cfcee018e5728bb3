// The buttons that add and remove the rows of a list, and the rows that `{% field %}` writes.
import type { PreparedField } from "../../forms/field.js";
import { bareName, valueAt } from "../../forms/names.js";
import { leavesAnything } from "../../forms/rows.js";
import { AwningError } from "../../support/errors.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import { type Attributes, contentOf, copyOthers, isNil, nameOf, textOf } from "./attributes.js";
import { renderButton } from "./confirm.js";
import { bundleText, type OpenForm, openFormOf } from "./open-form.js";

const OWN = new Set(["name", "value", "type", "label", "index"]);

export const addRow: Tag = {
  name: "add-row",
  body: "optional",
  render(call) {
    const open = openFormOf(call, "add-row");
    return addButton(call, open, listNameOf(call, open, "add-row"), givenCaption(call), call.attributes);
  },
};

export const removeRow: Tag = {
  name: "remove-row",
  body: "optional",
  render(call) {
    const open = openFormOf(call, "remove-row");
    const name = listNameOf(call, open, "remove-row");
    const index = textOf(call.attributes.index) ?? "";
    if (/^\d+$/.test(index)) return removeButton(call, open, name, Number(index), givenCaption(call), call.attributes);
    const fix = `Write it like {% remove-row "${name}", index: forloop.index0 %}.`;
    throw new AwningError(
      "AWN_BAD_TEMPLATE",
      `The remove-row tag of "${name}" needs the index of a row, counted from 0.`,
      { fix },
    );
  },
};

function listNameOf(call: TagCall, open: OpenForm, tag: string): string {
  const name = nameOf(call, tag);
  if (open.declaration(name).kind === "list") return name;
  const fix = "Declare it with field.list().";
  throw new AwningError("AWN_BAD_TEMPLATE", `The ${tag} tag names "${name}", which is not a list.`, { fix });
}

function givenCaption({ attributes, body }: TagCall): string | undefined {
  return isNil(attributes.label) ? body?.().markup : contentOf(attributes.label);
}

function addButton(call: TagCall, open: OpenForm, name: string, caption?: string, given: Attributes = {}): Html {
  return button(call, "_add", name, caption ?? usualCaption(open, name, "add"), given, open.form.label(name));
}

function removeButton(
  call: TagCall,
  open: OpenForm,
  name: string,
  index: number,
  caption?: string,
  given: Attributes = {},
): Html {
  const row = `${name}[${index}]`;
  if (open.form.fieldAt(row)?.kind === "object") open.rows.add(row);
  const label = caption ?? usualCaption(open, name, "remove");
  return button(call, "_remove", row, label, given, `${open.form.label(name)} ${index + 1}`);
}

function usualCaption({ page, form }: OpenForm, name: string, verb: "add" | "remove"): string {
  return escapeHtml(bundleText(page, form, `${bareName(name)}.${verb}Row`) ?? page.translator.t(`awning.rows.${verb}`));
}

/** A page has many such buttons, so each tells a screen reader which row or list it is for. */
function button(call: TagCall, name: string, value: string, caption: string, given: Attributes, subject: string): Html {
  const isPlain = !/[<&]/.test(caption);
  const own = {
    class: "secondary",
    formnovalidate: true,
    "aria-label": isPlain ? `${caption}: ${subject}` : undefined,
  };
  const attributes = copyOthers(own, given, OWN);
  return renderButton(call, { type: "submit", name, value, label: new Html(caption), kind: "secondary", attributes });
}

/** One use of a list or map on a page. */
interface RowsUse {
  readonly call: TagCall;
  readonly open: OpenForm;
  readonly name: string;
  readonly declared: PreparedField;
  readonly given: Attributes;
}

export const isEditable = (declared: PreparedField, { editable }: Attributes): boolean =>
  declared.kind === "list" && Boolean(editable ?? declared.options.editable);

/** A map's keys. For a list, its rows and a blank one, as far as its rules allow. An editable list has a button instead. */
export function rowKeys({ open, name, declared, given }: RowsUse): (string | number)[] {
  const form = open.sourceOf(name);
  const value = valueAt(form.values, name);
  if (declared.type === "map") return Object.keys(value ?? {});

  const rows: unknown[] = Array.isArray(value) ? value : [];
  const isEdited = form.rowOrders.has(name);
  let filled = isEdited ? rows.findLastIndex((row) => leavesAnything(declared.item, undefined, row)) + 1 : rows.length;
  // A row whose text did not convert has an error but may have no value.
  for (const field of open.answered.invalidNames) {
    if (field?.startsWith(`${name}[`)) filled = Math.max(filled, parseInt(field.slice(name.length + 1), 10) + 1);
  }
  const { minLength = 0, maxLength = Infinity } = declared.options;
  const least = isNil(given.rows) ? minLength : Number(given.rows);
  const wanted = isEditable(declared, given)
    ? isEdited
      ? minLength
      : Math.max(least, 1)
    : Math.max(filled + 1, least);
  return Array.from({ length: Math.max(rows.length, filled, Math.min(wanted, maxLength)) }, (_, index) => index);
}

/** The rows of an editable list with their buttons. They are parts, so that any `rows` widget shows them. */
export function withRowButtons(use: RowsUse, rows: readonly { html(): Html }[]): { html(): Html }[] {
  const { call, open, name, declared } = use;
  const { minLength = 0, maxLength = Infinity } = declared.options;
  const parts = rows.map((row, index) => {
    if (declared.item?.kind === "object") open.rows.add(`${name}[${index}]`);
    const remove = (): Html | undefined =>
      rows.length > minLength ? removeButton(call, open, name, index) : undefined;
    return { ...row, html: () => call.partial("widgets/row", { field: { html: row.html(), button: remove() } }) };
  });
  const add = { html: () => call.partial("widgets/row", { field: { button: addButton(call, open, name) } }) };
  return rows.length < maxLength ? [...parts, add] : parts;
}
