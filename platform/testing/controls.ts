import type { HTMLElement } from "node-html-parser";
import type { TestFile } from "./entries.js";
import { visibleText } from "./markup.js";

/** A checkbox, a radio button or an option of a select. */
export interface Choice {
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
  readonly choices: readonly Choice[] | undefined;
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

function boxOf(box: HTMLElement, label: HTMLElement | null, disabled: boolean): Choice {
  const value = box.getAttribute("value") ?? "on";
  return { value, label: label ? visibleText(label) : "", disabled, chosen: box.hasAttribute("checked") };
}

function optionsOf(select: HTMLElement): Choice[] {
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
