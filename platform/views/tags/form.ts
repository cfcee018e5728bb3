import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import type { Tag, TagCall } from "../extension.js";
import type { PageForm } from "../page.js";
import { isParameter, linkOptionsOf } from "./address.js";
import { attribute, AttributeList, hiddenInput, isSet, textOf } from "./attributes.js";
import { controlNamesIn, type Controls, findControls, withOneNotation } from "./controls.js";
import { aroundFragments } from "./fragment.js";
import { OpenForm, type PageState, pageStateOf } from "./open-form.js";

const OWN = new Set(["action", "method", "event", "anchor", "params", "focus", "partial", "enctype", "novalidate"]);

interface FormBody {
  readonly body: string;
  readonly controls: Controls;
}

export const form: Tag = {
  name: "form",
  body: true,
  render(call) {
    const { attributes, page } = call;
    const pageState = pageStateOf(call);
    const action = textOf(call.value ?? attributes.action);
    if (pageState.form) return nestedForm(call);

    const target = action ? page.formOf(action) : page.form;
    if (isSet(attributes.partial)) {
      const open = new OpenForm(page, pageState, target, target, focusOf(attributes.focus ?? false));
      const { body, start, end } = withMarkers(open, bodyOf(call, open));
      return new Html(body + start + end);
    }
    const isGet = textOf(attributes.method)?.toLowerCase() === "get";
    const key = isGet ? undefined : keyOf(call, pageState, target);
    const open = openForm(call, pageState, target, key);
    const { body, controls } = bodyOf(call, open);
    const marked = withMarkers(open, { body, controls });
    const start = key === undefined ? startOfGet(call, target) : startOfPost(call, open, key, controls);
    const canSwitch = controls.hasInputs && page.languages().length > 1;
    return new Html(
      start +
        marked.start +
        defaultButton(call, open, controls, isGet) +
        fallbackAnchors(open, body) +
        marked.body +
        marked.end +
        (canSwitch && !isGet ? languageButtons(call, open, controls) : "") +
        "</form>" +
        (controls.hasMachineInput ? scriptOnce(open, "/_awning/unreadable-input.js") : "") +
        (canSwitch ? languageScript(open) : ""),
    );
  },
};

/**
 * The hidden inputs that describe the body's inputs, to stand at its start and its end. A fragment holds those of its
 * own inputs, so that they are replaced with it.
 */
function withMarkers(open: OpenForm, { body, controls }: FormBody): Record<"body" | "start" | "end", string> {
  const inFragments = new Set<string>();
  const marked = aroundFragments(body, (own) => {
    const names = controlNamesIn(own);
    for (const name of names) inFragments.add(name);
    return markers(open, controls, body, (name) => names.has(name));
  });
  const outside = inFragments.size > 0 ? controlNamesIn(marked.outside) : undefined;
  const [start, end] = markers(open, controls, body, (name) => !inFragments.has(name) || outside?.has(name) === true);
  return { body: marked.body, start, end };
}

/** `_exact`, `_dates` and the `_kept` of each held file that the body lacks; and `_shown`. */
function markers(open: OpenForm, controls: Controls, body: string, isOwn: (name: string) => boolean): [string, string] {
  let start = nameList("_exact", open.exact, isOwn) + nameList("_dates", controls.dateInputs, isOwn);
  for (const name of [...controls.uploads].filter(isOwn)) {
    for (const { id } of open.sourceOf(name).files(name)) {
      const marker = hiddenInput("_kept", id);
      if (!body.includes(marker)) start += marker;
    }
  }
  // `_shown` is last: a post that is cut off at the upload limit must not clear the boxes that it never sent.
  return [start, nameList("_shown", shownNames(open, controls), isOwn)];
}

function shownNames({ rows }: OpenForm, { shown }: Controls): ReadonlySet<string> {
  return rows.size === 0 ? shown : new Set([...shown, ...rows]);
}

/**
 * Enter presses a form's first button. Where that would add or remove a row, an unseen button before it stands for the
 * first of the others, or else does nothing.
 */
function defaultButton(call: TagCall, { form }: OpenForm, controls: Controls, isGet: boolean): string {
  const { startsWithRowButton, mainButton } = controls;
  if (!startsWithRowButton) return "";
  if (!mainButton || mainButton.isDisabled) return '<button type="submit" hidden disabled></button>';
  const { name, markup } = mainButton;
  if (isGet || /\s(value|formaction|data-|hx-)/i.test(markup)) {
    return `<button hidden${markup.replace(/^<\w+|\s(id|class)="[^"]*"/gi, "")}></button>`;
  }
  // With the event in the address, a page still has only one element of that name.
  const [address = ""] = form.url(linkOptionsOf(call.attributes)).split("#");
  const formaction = name && `${address}${address.includes("?") ? "&" : "?"}${encodeURIComponent(name)}=`;
  return `<button type="submit" hidden${attribute("formaction", formaction)}></button>`;
}

function scriptOnce({ pageState, page }: OpenForm, path: string, attributes = ""): string {
  if (pageState.count(path) > 1) return "";
  return `<script type="module" src="${escapeHtml(page.url(path))}"${attributes}></script>`;
}

/** The script is told which links lead to this page, and which form holds text from an earlier post. */
function languageScript(open: OpenForm): string {
  const { page } = open;
  const data = attribute("data-link", page.languages()[0]?.url) + attribute("data-sent", page.sentForm);
  return scriptOnce(open, "/_awning/language.js", data);
}

/**
 * Without scripts, only a button can take the typed text to another language. Enter presses a form's first button, so
 * these stand at its end, and only in a form that has a button of its own.
 */
function languageButtons(call: TagCall, { form, page, pageState }: OpenForm, controls: Controls): string {
  if (!page.offersLanguages || !controls.hasSubmitButton) return "";
  const [address = ""] = form.url(linkOptionsOf(call.attributes)).split("#");
  const start = address.replace(/(?<=[?&])lang=[^&]*&?/g, "").replace(/[?&]$/, "");
  const choices = page.languages().map(({ tag, name, current }) => {
    const formaction = `${start}${start.includes("?") ? "&" : "?"}lang=${tag}`;
    return {
      value: tag,
      label: name,
      checked: current,
      attributes: new AttributeList({ formaction, formnovalidate: true }),
    };
  });
  const label = page.translator.t("awning.layout.language");
  const field = { name: "_language", label, choices, isFirst: pageState.count("language buttons") === 1 };
  return `<noscript>${call.partial("widgets/languages", { field }).markup}</noscript>`;
}

/** A fragment that is also rendered as part of its whole page joins the form around it. */
function nestedForm(call: TagCall): Html | undefined {
  if (isSet(call.attributes.partial)) return call.body?.();
  const fix = "Close the first, or give a button action: to post elsewhere.";
  throw new AwningError("AWN_BAD_TEMPLATE", "A form is inside another form, which browsers do not allow.", { fix });
}

/** Tells this form from the others on its page, when the page is rendered again. */
function keyOf({ attributes }: TagCall, pageState: PageState, target: PageForm): string {
  const prefix = `${target.scopes[0] ?? ""}:`;
  return prefix + (textOf(attributes.id) ?? pageState.count(prefix));
}

function openForm({ page, attributes }: TagCall, pageState: PageState, target: PageForm, key?: string): OpenForm {
  const focus = focusOf(attributes.focus);
  const wasPosted = key !== undefined && page.sentForm === key;
  const own = wasPosted || page.sentForm === undefined ? target : target.unposted();
  const open = new OpenForm(page, pageState, own, (wasPosted && page.failed) || own, focus);
  open.wasPosted = wasPosted;
  return open;
}

function focusOf(focus: unknown): string | false | undefined {
  if (focus === false) return false;
  return focus === true || focus === "first" ? "" : textOf(focus);
}

function bodyOf(call: TagCall, open: OpenForm): FormBody {
  open.pageState.form = open;
  const written = call.body?.().markup ?? "";
  open.pageState.form = undefined;
  if (open.errors.length > 0) open.pageState.failedForm = open;
  const body = open.complete(written);
  const controls = findControls(open, body, textOf(call.attributes.id));
  return { body: withOneNotation(open, body), controls };
}

function startTag({ attributes }: TagCall, method: string, address: string, enctype: unknown): string {
  let tag = `<form method="${method}" action="${escapeHtml(address)}"${attribute("enctype", enctype)}`;
  for (const name in attributes) if (!OWN.has(name) && !isParameter(name)) tag += attribute(name, attributes[name]);
  return `${tag}${attribute("novalidate", attributes.novalidate ?? true)}>`;
}

/** The hidden inputs come first, so that a post that is cut off at the upload limit still has them. */
function startOfPost(call: TagCall, open: OpenForm, key: string, controls: Controls): string {
  const enctype = controls.uploads.size > 0 ? "multipart/form-data" : call.attributes.enctype;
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
function fallbackAnchors({ pageState, errors, inputs }: OpenForm, body: string): string {
  if (errors.length === 0) return "";
  let markup = "";
  for (const [name, id] of pageState.errorIds) {
    const isMissing = pageState.summaryIds.has(name) && inputs.get(name) !== id && !body.includes(` id="${id}"`);
    if (isMissing && pageState.count(`an anchor for ${id}`) === 1) markup += `<span id="${id}"></span>`;
  }
  return markup;
}

function nameList(parameter: string, names: ReadonlySet<string>, isListed: (name: string) => boolean): string {
  let list = "";
  for (const name of names)
    if (isListed(name)) list += (list && " ") + (/^\w+$/.test(name) ? name : encodeURIComponent(name));
  return list && hiddenInput(parameter, list);
}
