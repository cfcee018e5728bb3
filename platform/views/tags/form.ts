import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import type { Tag, TagCall } from "../extension.js";
import type { PageForm } from "../page.js";
import { isParameter, linkOptionsOf } from "./address.js";
import { attribute, hiddenInput, isSet, textOf } from "./attributes.js";
import { type Drawing, drawingOf } from "./drawing.js";
import { OpenForm } from "./open-form.js";

const OWN = new Set(["action", "method", "event", "anchor", "params", "focus", "partial", "enctype", "novalidate"]);

export const form: Tag = {
  name: "form",
  body: true,
  render(call) {
    const { attributes, page } = call;
    const drawing = drawingOf(call);
    const action = textOf(call.value ?? attributes.action);
    if (drawing.form) return nestedForm(call);

    const target = action ? page.formOf(action) : page.form;
    if (isSet(attributes.partial)) {
      const open = new OpenForm(page, drawing, target, target, focusOf(attributes.focus ?? false));
      return new Html(bodyOf(call, open) + nameList("_exact", open.exact) + nameList("_shown", open.shown));
    }
    const isGet = textOf(attributes.method)?.toLowerCase() === "get";
    const key = isGet ? undefined : keyOf(call, drawing, target);
    const open = openForm(call, drawing, target, key);
    const body = bodyOf(call, open);
    const start = key === undefined ? startOfGet(call, target) : startOfPost(call, open, key);
    // `_shown` is last: a post that is cut off at the upload limit must not clear the boxes that it never sent.
    const end = `${nameList("_shown", open.shown)}</form>${guardOfInputs(open)}`;
    return new Html(start + nameList("_exact", open.exact) + landingPlaces(open, body) + body + end);
  },
};

function guardOfInputs({ hasMachineInput, drawing, page }: OpenForm): string {
  if (!hasMachineInput || drawing.count("the guard of inputs") > 1) return "";
  return `<script type="module" src="${escapeHtml(page.url("/_awning/unreadable-input.js"))}"></script>`;
}

/** A fragment that is also drawn as part of its whole page joins the form around it. */
function nestedForm(call: TagCall): Html | undefined {
  if (isSet(call.attributes.partial)) return call.body?.();
  const fix = "Close the first, or give a button action: to post elsewhere.";
  throw new AwningError("AWN_BAD_TEMPLATE", "A form is inside another form, which browsers do not allow.", { fix });
}

/** Tells this form from the others on its page, when the page is drawn again. */
function keyOf({ attributes }: TagCall, drawing: Drawing, target: PageForm): string {
  const prefix = `${target.scopes[0] ?? ""}:`;
  return prefix + (textOf(attributes.id) ?? drawing.count(prefix));
}

function openForm({ page, attributes }: TagCall, drawing: Drawing, target: PageForm, key?: string): OpenForm {
  const focus = focusOf(attributes.focus);
  const wasPosted = key !== undefined && page.sentForm === key;
  const own = wasPosted || page.sentForm === undefined ? target : target.unposted();
  const open = new OpenForm(page, drawing, own, (wasPosted && page.failed) || own, focus);
  open.wasPosted = wasPosted;
  return open;
}

function focusOf(focus: unknown): string | false | undefined {
  if (focus === false) return false;
  return focus === true || focus === "first" ? "" : textOf(focus);
}

function bodyOf(call: TagCall, open: OpenForm): string {
  open.drawing.form = open;
  const body = call.body?.().markup ?? "";
  open.drawing.form = undefined;
  if (open.errors.length > 0) open.drawing.failedForm = open;
  return open.complete(body);
}

function startTag({ attributes }: TagCall, method: string, address: string, enctype: unknown): string {
  let tag = `<form method="${method}" action="${escapeHtml(address)}"${attribute("enctype", enctype)}`;
  for (const name in attributes) if (!OWN.has(name) && !isParameter(name)) tag += attribute(name, attributes[name]);
  return `${tag}${attribute("novalidate", attributes.novalidate ?? true)}>`;
}

/** The hidden inputs come first, so that a post that is cut off at the upload limit still has them. */
function startOfPost(call: TagCall, open: OpenForm, key: string): string {
  const enctype = open.multipart ? "multipart/form-data" : call.attributes.enctype;
  let markup = startTag(call, "post", open.form.url(linkOptionsOf(call.attributes)), enctype);
  for (const [name, value] of open.form.hidden()) markup += hiddenInput(name, value);
  return markup + hiddenInput("_form", key);
}

/** A browser drops the query of a GET form's address, so its parameters become hidden inputs. */
function startOfGet(call: TagCall, target: PageForm): string {
  const address = target.url(linkOptionsOf(call.attributes));
  const [query = ""] = /\?[^#]*/.exec(address) ?? [];
  let markup = startTag(call, "get", address.replace(query, ""), undefined);
  for (const [name, value] of new URLSearchParams(query)) markup += hiddenInput(name, value);
  return markup;
}

/** A summary above the form has linked to each field in error. A link that found no input leads to the form. */
function landingPlaces({ drawing, errors, inputs }: OpenForm, body: string): string {
  if (errors.length === 0) return "";
  let markup = "";
  for (const [name, id] of drawing.errorIds) {
    const isAwaited = drawing.summarised.has(name) && inputs.get(name) !== id && !body.includes(` id="${id}"`);
    if (isAwaited && drawing.count(`a place for ${id}`) === 1) markup += `<span id="${id}"></span>`;
  }
  return markup;
}

function nameList(parameter: string, names: ReadonlySet<string>): string {
  let list = "";
  for (const name of names) list += (list && " ") + (/^\w+$/.test(name) ? name : encodeURIComponent(name));
  return list && hiddenInput(parameter, list);
}
