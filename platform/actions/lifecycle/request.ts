import type { ActionRequest } from "../declare/context.js";
import type { Exchange } from "./exchange.js";
import type { Input } from "./input.js";

const TOKEN_PURPOSE = "form-token";

/** The token for the cookie that the browser will hold after this response. It outlives a login. */
export function formToken({ session, runtime }: Exchange): string | undefined {
  const ticket = session.cookie === undefined ? session.ticket : session.cookie;
  return ticket ? runtime.keys.sign(ticket.owner, TOKEN_PURPOSE) : undefined;
}

export class CallRequest implements ActionRequest {
  readonly #exchange: Exchange;
  readonly #input: Input;

  constructor(exchange: Exchange, input: Input) {
    this.#exchange = exchange;
    this.#input = input;
  }

  get id(): string {
    return this.#exchange.head.id;
  }

  get method(): string {
    return this.#input.method;
  }

  get path(): string {
    return decodeURI(this.#input.rawPath ?? this.#exchange.head.rawPath);
  }

  get url(): string {
    const { rawPath, query } = this.#input;
    const { head } = this.#exchange;
    if (rawPath === undefined) return head.rawPath + head.search;
    const search = new URLSearchParams(
      [...query].flatMap(([name, texts]) => texts.map((text): [string, string] => [name, text])),
    );
    return search.size ? `${rawPath}?${search}` : rawPath;
  }

  get base(): string {
    return this.#exchange.head.base;
  }

  get origin(): string {
    return this.#exchange.head.origin;
  }

  get address(): string {
    return this.#exchange.head.address;
  }

  get bodyKind(): ActionRequest["bodyKind"] {
    return this.#input.body.kind;
  }

  get wantsJson(): boolean {
    return this.#exchange.wantsJson;
  }

  param(name: string): string | undefined {
    return this.#input.text(name);
  }

  params(name: string): string[] {
    return this.#input.texts(name);
  }

  header(name: string): string | undefined {
    return this.#exchange.head.header(name.toLowerCase());
  }

  cookie(name: string): string | undefined {
    return this.#exchange.head.cookie(name);
  }

  hasFormToken(): boolean {
    const { session, runtime } = this.#exchange;
    if (!session.ticket) return true;
    return runtime.keys.verify(this.param("_token") ?? "", TOKEN_PURPOSE) === session.ticket.owner;
  }
}
