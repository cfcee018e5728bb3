import type { HTMLElement } from "node-html-parser";
import type { App } from "../app/create-app.js";
import {
  captionOf,
  controlsOf,
  formRequestOf,
  isButton,
  isMultiple,
  submits,
  textsOf,
  type Control,
} from "./controls.js";
import type { InputValues } from "./entries.js";
import { controlsNamed, fill } from "./fill.js";
import { LANGUAGE_BUTTON, missingError, parseHtml, visibleText } from "./markup.js";

/** A header that is undefined is not sent, even one that a browser would send. */
export type RequestHeaders = Record<string, string | undefined>;

export interface RequestOptions {
  readonly method?: string;
  readonly headers?: RequestHeaders;
  readonly body?: string | Uint8Array | undefined;
  /** False gives a redirect itself, and not the page that it leads to. */
  readonly follow?: boolean;
}

interface PageError {
  /** Null for an error of the whole form. */
  readonly field: string | null;
  readonly key: string | null;
  readonly message: string;
}

export interface FollowedRedirect {
  readonly status: number;
  readonly location: string;
}

export interface RawResponse {
  readonly url: URL;
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Buffer;
  /** @internal What the application says of the request, beside its response. */
  readonly observation?: Parameters<Parameters<App["observe"]>[0]>[0] | undefined;
}

type Send = (url: string, options: RequestOptions) => Promise<Page>;

/** A response, as a person and a test see it. It never changes, so submitting it twice is a second tab or a double click. */
export class Page {
  readonly status: number;
  /** The path and query, after any redirects. */
  readonly url: string;
  readonly headers: RawResponse["headers"];
  readonly errors: readonly PageError[];
  /** The form as the action bound it. */
  readonly form: Readonly<Record<string, unknown>>;
  readonly event: string | undefined;
  readonly view: string | undefined;
  readonly #response: RawResponse;
  readonly #send: Send;
  #parsed: HTMLElement | undefined;

  constructor(
    response: RawResponse,
    readonly redirects: readonly FollowedRedirect[],
    send: Send,
  ) {
    this.status = response.status;
    this.url = response.url.pathname + response.url.search;
    this.headers = response.headers;
    this.errors = response.observation?.errors ?? [];
    this.form = (response.observation?.form ?? {}) as Record<string, unknown>;
    this.event = response.observation?.event ?? undefined;
    this.view = response.observation?.view ?? undefined;
    this.#response = response;
    this.#send = send;
  }

  /** Whether the page's field of this name is one answer in several boxes. Static, to keep it out of the public type. */
  static hasParts(page: Page, name: string): boolean {
    return page.#response.observation?.partsOf(name, null) !== undefined;
  }

  get body(): Buffer {
    return this.#response.body;
  }

  get html(): string {
    return this.body.toString();
  }

  /** What a person reads, with white space collapsed. A response that is not HTML is given as it is. */
  get text(): string {
    return String(this.headers["content-type"]).includes("html") ? visibleText(this.#document) : this.html;
  }

  get title(): string {
    return this.find("title")?.text.replace(/\s+/g, " ").trim() ?? "";
  }

  get json(): unknown {
    try {
      return JSON.parse(this.html);
    } catch (cause) {
      throw new Error(`${this.#subject} is not JSON: ${this.text.slice(0, 200)}`, { cause });
    }
  }

  /** The names of the buttons that submit a form. */
  get buttons(): string[] {
    const names = this.#buttons(controlsOf(this.#document)).map(({ name }) => name);
    const listed = [...new Set(names)].filter((name) => name !== "" && name !== LANGUAGE_BUTTON);
    // The first is the one that Enter presses. A wizard's items stand above it, behind a button with no name.
    return names[0] === "" && listed[0] === "remove" ? [...listed.slice(1), "remove"] : listed;
  }

  find(selector: string): HTMLElement | null {
    return this.#document.querySelector(selector);
  }

  findAll(selector: string): HTMLElement[] {
    return this.#document.querySelectorAll(selector);
  }

  /** What an input shows: a text, whether a lone checkbox is ticked, a list where several can be given, or null. */
  input(name: string): string | string[] | boolean | null {
    const controls = controlsOf(this.#document);
    const named = controlsNamed(controls, name);
    const [first] = named;
    if (first === undefined) throw missingError(`${this.#subject} has no input`, name, inputNames(controls));
    const group = named.filter(({ form }) => form === first.form);
    const texts = group.flatMap(textsOf);
    if (first.type === "checkbox" && group.length === 1) return texts.length > 0;
    return isMultiple(first) || texts.length > 1 ? texts : (texts[0] ?? null);
  }

  /**
   * Fills the form that has the button, and presses it. `button` is its name, which is the event, its caption, or
   * `name=value`. Of several such forms, the first with an input for every value is taken.
   */
  async submit(button: string, values: InputValues = {}, options: RequestOptions = {}): Promise<Page> {
    const controls = controlsOf(this.#document);
    let firstError: Error | undefined;
    for (const pressed of this.#buttonsCalled(button, controls)) {
      const own = controls.filter(({ form }) => form === pressed.form);
      const [unknown] = fill(own, values, this.#response.observation?.partsOf);
      // A wizard's Cancel button asks first. A test that names the event means the event itself.
      if (button === "cancel" && pressed.text === "ask") pressed.text = "";
      if (unknown === undefined) return this.#press(pressed, own, options);
      firstError ??= missingError(`The form at ${this.url} has no input`, unknown, inputNames(own));
    }
    throw firstError;
  }

  /** Follows the link with this text, or else the first whose text contains it. */
  async follow(text: string, options: RequestOptions = {}): Promise<Page> {
    const links = this.findAll("a[href]");
    const texts = links.map((link) => visibleText(link) || (link.getAttribute("aria-label") ?? ""));
    const link = links[texts.includes(text) ? texts.indexOf(text) : texts.findIndex((each) => each.includes(text))];
    if (link === undefined) throw missingError(`${this.#subject} has no link`, text, texts);
    return this.#go(new URL(link.getAttribute("href")!, this.#response.url), options);
  }

  get #document(): HTMLElement {
    return (this.#parsed ??= parseHtml(this.html));
  }

  get #subject(): string {
    return `The page at ${this.url} (status ${this.status})`;
  }

  #buttons(controls: readonly Control[]): Control[] {
    return controls.filter((control) => submits(control) && control.form !== null && !control.disabled);
  }

  #buttonsCalled(wanted: string, controls: readonly Control[]): Control[] {
    const buttons = this.#buttons(controls);
    const isNamed = ({ name, text }: Control): boolean =>
      name === wanted || `${name}=${text}` === wanted || (name === "_eventName" && text === wanted);
    const found = [...buttons.filter(isNamed), ...buttons.filter((button) => captionOf(button) === wanted)];
    if (found.length > 0) return found;
    const known = buttons.map((button) => button.name || captionOf(button));
    throw missingError(`${this.#subject} has no button`, wanted, known);
  }

  #press(button: Control, controls: readonly Control[], options: RequestOptions): Promise<Page> {
    const { method, url, content } = formRequestOf(controls, button, this.#response.url);
    const headers = { "content-type": content?.type, ...options.headers };
    return this.#go(url, { ...options, method, body: content?.body, headers });
  }

  #go(url: URL, options: RequestOptions): Promise<Page> {
    const { origin } = this.#response.url;
    const headers = { "sec-fetch-site": "same-origin", referer: origin + this.url, ...options.headers };
    return this.#send(url.href, { ...options, headers });
  }
}

function inputNames(controls: readonly Control[]): string[] {
  return controls.filter((control) => !isButton(control) && !control.name.startsWith("_")).map(({ name }) => name);
}
