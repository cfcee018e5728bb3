import { isButton, textsOf, type Control } from "./controls.js";
import { multipart, urlencoded, type Encoded, type Entry } from "./entries.js";

export interface Submission {
  readonly method: "GET" | "POST";
  readonly url: URL;
  readonly content?: Encoded;
}

/** The request that a browser makes when `button` is pressed in the form that has `controls`. */
export function submissionOf(controls: readonly Control[], button: Control, pageUrl: URL): Submission {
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

function pressed({ name, type, text }: Control): Entry[] {
  if (type === "image") return ["x", "y"].map((axis) => [name ? `${name}.${axis}` : axis, "0"]);
  return name ? [[name, text]] : [];
}

function sentBy(control: Control): Entry[] {
  const { name, type, files, choices, disabled } = control;
  if (name === "" || disabled || isButton(control)) return [];
  if (type === "file")
    return files.length > 0 ? files.map((file) => [name, file]) : [[name, { name: "", content: "" }]];
  const texts = textsOf({ ...control, choices: choices?.filter((choice) => !choice.disabled) });
  return texts.map((text) => [name, text]);
}
