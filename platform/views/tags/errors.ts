import { Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import type { Page, ShownError } from "../page.js";
import {
  AttributeList,
  type Attributes,
  classes,
  copyOthers,
  HtmlWithMembers,
  isSet,
  joinTokens,
  passThrough,
  textOf,
} from "./attributes.js";
import { idOf, MESSAGES_SHOWN, type OpenForm, type PageState, pageStateOf } from "./open-form.js";

/** The markup that a bundle puts around a list of errors or messages, under the keys that Stripes uses. */
interface Wrapper {
  readonly header: string;
  readonly before: string;
  readonly after: string;
  readonly footer: string;
}

type WrapperKind = "errors" | "fieldErrors" | "messages";

const keysOf = (kind: WrapperKind, item: string): string[] =>
  ["header", `before${item}`, `after${item}`, "footer"].map((part) => `stripes.${kind}.${part}`);

const KEYS: Readonly<Record<WrapperKind, readonly string[]>> = {
  errors: keysOf("errors", "Error"),
  fieldErrors: keysOf("fieldErrors", "Error"),
  messages: keysOf("messages", "Message"),
};

const LIST: Wrapper = { header: "<ul>", before: "<li>", after: "</li>", footer: "</ul>" };
const LINES: Wrapper = { header: "", before: "<span>", after: "</span> ", footer: "" };
const MESSAGES: Wrapper = { ...LIST, header: '<ul class="messages">' };

const OWN = new Set(["field", "globalErrorsOnly", "action", "class", "focus"]);
const OWN_OF_MESSAGES = new Set(["class"]);

export const errors: Tag = {
  name: "errors",
  body: "optional",
  render(call) {
    const { page, attributes } = call;
    const pageState = pageStateOf(call);
    const action = textOf(attributes.action);
    const open = action ? undefined : pageState.form;
    const all = open?.errors ?? (action ? page.formOf(action) : (page.failed ?? page.form)).errors;
    if (all.length === 0) return undefined;

    const field = textOf(call.value ?? attributes.field);
    const shown = field && open ? open.errorsOf(field) : filterErrors(all, field, isSet(attributes.globalErrorsOnly));
    if (shown.length === 0) return undefined;
    if (call.body) return eachError(call, pageState, shown);
    if (!field) return new Html(summary(call, pageState, open, shown));
    // As in Stripes, the summary's wrapper serves for a field that has none of its own.
    const wrapper = wrapperOf(page, "fieldErrors", LINES) ?? wrapperOf(page, "errors", LIST);
    return fieldError(call, field, shown, attributes, wrapper).html;
  },
};

function filterErrors(
  all: readonly ShownError[],
  field: string | undefined,
  globalOnly: boolean,
): readonly ShownError[] {
  if (field) return all.filter((error) => error.field === field);
  return globalOnly ? all.filter((error) => error.field === null) : all;
}

/** The errors of one field, to stand beside its input. */
export function fieldError(
  call: TagCall,
  name: string,
  shown: readonly ShownError[],
  given: Attributes = {},
  wrapper = wrapperOf(call.page, "fieldErrors", LINES),
): { id: string; errors: Html[]; html: Html } {
  const pageState = pageStateOf(call);
  const id = pageState.uniqueId(`${idOf(name)}--error`);
  pageState.form?.inlineErrorIds.set(name, id);
  const errors = shown.map((error) => boundError(error));
  const attributes = new AttributeList(copyOthers({ class: joinTokens("field-error", given.class) }, given, OWN));
  const field = { name, errorId: id, errors, attributes, wrapper: wrapper && asMarkup(wrapper) };
  return { id, errors, html: call.partial("widgets/field-error", { field }) };
}

/** An error as a widget sees it. It prints as its message. The last three members are the summary's. */
export function boundError({ field, key, text, html }: ShownError, href?: string, id?: string, row?: string): Html {
  return new HtmlWithMembers(html, { field, key, text, message: new Html(html), href, id, row });
}

/** The row that a name is in, as people count: "3" for `bugs[2].owner`, "3.1" in a nested list, else "". */
function rowOf(name: string): string {
  if (!name.includes("[")) return "";
  return Array.from(name.matchAll(/\[(\d+)\]/g), ([, index]) => Number(index) + 1).join(".");
}

function eachError({ body }: TagCall, pageState: PageState, shown: readonly ShownError[]): Html {
  const parts = shown.map(({ field, key, text, html }, index) => {
    const id = field === null ? null : (pageState.form?.idFor(field) ?? pageState.errorIds.get(field));
    const error = { field, key, id, text, message: new Html(html), row: rowOf(field ?? "") || null };
    return body?.({ error, index, first: index === 0, last: index === shown.length - 1 }).markup;
  });
  return new Html(parts.join(""));
}

function summary(
  call: TagCall,
  pageState: PageState,
  open: OpenForm | undefined,
  shown: readonly ShownError[],
): string {
  const entryIds = new Map<ShownError, string>();
  for (const error of shown) {
    if (error.field === null || pageState.summaryIds.has(error.field)) continue;
    const id = pageState.uniqueId(`${idOf(error.field)}--summary`);
    entryIds.set(error, id);
    pageState.summaryIds.set(error.field, id);
  }
  const takesFocus = isSet(call.attributes.focus) && !pageState.focused;
  pageState.focused ||= takesFocus;
  const write = (): string => {
    const { page, attributes } = call;
    const errors = inPageOrder(shown, open ?? pageState.failedForm).map((error) => {
      const target = targetOf(pageState, open, error);
      const row = rowOf(error.field ?? "");
      const rowLabel = row ? page.translator.t("awning.errors.row", [row]) : undefined;
      const question = error.question?.replace(/[^\p{P}]$|[)\]’”]$/u, "$&:");
      return boundError(error, target && `#${target}`, entryIds.get(error), joinTokens(rowLabel, question));
    });
    const wrapper = wrapperOf(page, "errors", LIST);
    const own: Record<string, unknown> = {
      class: joinTokens(!wrapper && "error-summary", attributes.class),
      role: "alert",
    };
    if (takesFocus) Object.assign(own, { tabindex: -1, autofocus: true });
    const field = {
      label: page.translator.t("awning.errors.title"),
      errors,
      attributes: new AttributeList(copyOthers(own, attributes, OWN)),
      wrapper: wrapper && asMarkup(wrapper),
    };
    return call.partial("widgets/error-summary", { field }).markup;
  };
  return open ? open.later(write) : write();
}

/** Errors of the whole form come first, and those of fields that the form did not render last. */
function inPageOrder(shown: readonly ShownError[], open: OpenForm | undefined): ShownError[] {
  const places = new Map<string | null, number>([[null, 0]]);
  for (const name of open?.inputs.keys() ?? []) places.set(name, places.size);
  const placeOf = ({ field }: ShownError): number => places.get(field) ?? places.size;
  return shown.toSorted((first, second) => placeOf(first) - placeOf(second));
}

/** The id that an error links to. A form that has not ended yet will write each id that was set aside. */
function targetOf(pageState: PageState, open: OpenForm | undefined, { field }: ShownError): string | undefined {
  if (field === null) return undefined;
  if (!open && pageState.failedForm) return pageState.failedForm.inputs.get(field);
  return open?.inputs.get(field) ?? pageState.errorIds.get(field);
}

export const messages: Tag = {
  name: "messages",
  render(call) {
    const { page, attributes } = call;
    const all = page.messages();
    if (all.length === 0) return undefined;
    // A view and its layout may both ask for them.
    if (pageStateOf(call).count(MESSAGES_SHOWN) > 1) return undefined;
    const { header, before, after, footer } = wrapperOf(page, "messages", LIST) ?? MESSAGES;
    const list = header + all.map(({ html }) => before + html + after).join("") + footer;
    return new Html(
      `<div role="status"${classes("", attributes.class)}${passThrough(attributes, OWN_OF_MESSAGES)}>${list}</div>`,
    );
  },
};

/** Undefined when the bundles have none of the four parts. `rest` gives those that they lack. */
function wrapperOf({ translator, form }: Page, kind: WrapperKind, rest: Wrapper): Wrapper | undefined {
  const parts = KEYS[kind].map((key) => translator.find(key, form.scopes));
  if (parts.every((part) => part === undefined)) return undefined;
  const [header = rest.header, before = rest.before, after = rest.after, footer = rest.footer] = parts;
  return { header, before, after, footer };
}

function asMarkup(wrapper: Wrapper): Record<string, Html> {
  return Object.fromEntries(Object.entries(wrapper).map(([part, markup]) => [part, new Html(markup)]));
}
