import type { HTMLElement } from "node-html-parser";
import { multipart, urlencoded, type Encoded, type FormEntry, type TestFile } from "./entries.js";
import { visibleText } from "./markup.js";

/** A checkbox, a radio button or an option of a select. */
export interface ControlChoice {
  readonly value: string;
  readonly label: string;
  readonly disabled: boolean;
  chosen: boolean;
}

/** An input, select, textarea or button, with what it holds now. */
export interface Control {
  readonly element: HTMLElement;
  readonly form: HTMLElement | null;
  readonly name: string;
  /** An input's or button's type, "select" or "textarea". */
  readonly type: string;
  readonly disabled: boolean;
  /** Undefined for a control that is typed in. */
  readonly choices: readonly ControlChoice[] | undefined;
  text: string;
  files: readonly TestFile[];
}

/** The controls of a page, in its order, as they are when it has loaded. */
export function controlsOf(document: HTMLElement): Control[] {
  const labels = new Map(document.querySelectorAll("label[for]").map((label) => [label.getAttribute("for"), label]));
  const forms = new Map(document.querySelectorAll("form[id]").map((form) => [form.getAttribute("id"), form]));
  return document.querySelectorAll("input, select, textarea, button").map((element) => {
    const type = typeOf(element);
    const disabled = isDisabled(element);
    const isBox = type === "checkbox" || type === "radio";
    const label = labels.get(element.getAttribute("id")) ?? element.closest("label");
    return {
      element,
      form: element.hasAttribute("form") ? (forms.get(element.getAttribute("form")) ?? null) : element.closest("form"),
      name: element.getAttribute("name") ?? "",
      type,
      disabled,
      choices: isBox ? [boxOf(element, label, disabled)] : type === "select" ? optionsOf(element) : undefined,
      // A browser drops the line end that follows a textarea's start tag.
      text:
        type === "textarea"
          ? element.text.replace(/\r\n?/g, "\n").replace(/^\n/, "")
          : (element.getAttribute("value") ?? ""),
      files: [],
    };
  });
}

export const submits = ({ type }: Control): boolean => type === "submit" || type === "image";

export const isButton = (control: Control): boolean => submits(control) || ["button", "reset"].includes(control.type);

export const isMultiple = ({ type, element }: Control): boolean =>
  type === "checkbox" || element.hasAttribute("multiple");

/** The texts that a control sends. */
export function textsOf({ choices, text }: Control): string[] {
  return choices ? choices.filter(({ chosen }) => chosen).map(({ value }) => value) : [text];
}

export function captionOf({ element, type, text }: Control): string {
  if (element.rawTagName === "button") return visibleText(element);
  return type === "image" ? (element.getAttribute("alt") ?? "") : text;
}

function typeOf(element: HTMLElement): string {
  const tag = element.rawTagName;
  if (tag === "select" || tag === "textarea") return tag;
  return element.getAttribute("type")?.toLowerCase() || (tag === "button" ? "submit" : "text");
}

function isDisabled(element: HTMLElement): boolean {
  for (let inner = element; inner.parentNode; inner = inner.parentNode) {
    const outer = inner.parentNode;
    if (outer.rawTagName === "fieldset" && outer.hasAttribute("disabled") && inner.rawTagName !== "legend") return true;
  }
  return element.hasAttribute("disabled");
}

function boxOf(box: HTMLElement, label: HTMLElement | null, disabled: boolean): ControlChoice {
  const value = box.getAttribute("value") ?? "on";
  return { value, label: label ? visibleText(label) : "", disabled, chosen: box.hasAttribute("checked") };
}

function optionsOf(select: HTMLElement): ControlChoice[] {
  const options = select.querySelectorAll("option").map((option) => ({
    value: option.getAttribute("value") ?? visibleText(option),
    label: visibleText(option),
    disabled: option.hasAttribute("disabled") || option.closest("optgroup[disabled]") !== null,
    chosen: option.hasAttribute("selected"),
  }));
  if (select.hasAttribute("multiple")) return options;
  const dropsDown = !(Number(select.getAttribute("size")) > 1);
  const shown = options.findLast(({ chosen }) => chosen) ?? (dropsDown && options.find(({ disabled }) => !disabled));
  return options.map((option) => ({ ...option, chosen: option === shown }));
}

export interface FormRequest {
  readonly method: "GET" | "POST";
  readonly url: URL;
  readonly content?: Encoded;
}

/** The request that a browser makes when `button` is pressed in the form that has `controls`. */
export function formRequestOf(controls: readonly Control[], button: Control, pageUrl: URL): FormRequest {
  const setting = (name: string): string =>
    button.element.getAttribute(`form${name}`) ?? button.form?.getAttribute(name) ?? "";
  const url = new URL(setting("action"), pageUrl);
  const entries = controls.flatMap((control) => (control === button ? pressed(button) : sentBy(control)));
  if (setting("method").toLowerCase() !== "post") {
    url.search = String(urlencoded(entries).body);
    return { method: "GET", url };
  }
  const encode = setting("enctype").toLowerCase() === "multipart/form-data" ? multipart : urlencoded;
  return { method: "POST", url, content: encode(entries) };
}

function pressed({ name, type, text }: Control): FormEntry[] {
  if (type === "image") return ["x", "y"].map((axis) => [name ? `${name}.${axis}` : axis, "0"]);
  return name ? [[name, text]] : [];
}

function sentBy(control: Control): FormEntry[] {
  const { name, type, files, choices, disabled } = control;
  if (name === "" || disabled || isButton(control)) return [];
  if (type === "file")
    return files.length > 0 ? files.map((file) => [name, file]) : [[name, { name: "", content: "" }]];
  const texts = textsOf({ ...control, choices: choices?.filter((choice) => !choice.disabled) });
  return texts.map((text) => [name, text]);
}
