import type { IncomingMessage } from "node:http";
import type { TLSSocket } from "node:tls";
import proxyAddr from "proxy-addr";
import type { Config } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";

type Trust = (address: string, hop: number) => boolean;

/** What the browser did, as far as the trusted proxies tell. */
export class Proxies {
  readonly #trust: Trust | undefined;
  readonly #origin: string | undefined;

  constructor({ trustProxy, origin }: Config) {
    this.#trust = trustOf(trustProxy);
    this.#origin = origin;
  }

  address(req: IncomingMessage): string {
    return (this.#trust ? proxyAddr(req, this.#trust) : req.socket.remoteAddress) ?? "";
  }

  isSecure(req: IncomingMessage): boolean {
    if (this.#origin !== undefined) return this.#origin.startsWith("https:");
    const scheme = this.#forwarded(req, "x-forwarded-proto");
    return scheme === undefined ? (req.socket as TLSSocket).encrypted === true : scheme.toLowerCase() === "https";
  }

  origin(req: IncomingMessage): string {
    if (this.#origin !== undefined) return this.#origin;
    const scheme = this.isSecure(req) ? "https" : "http";
    const url = `${scheme}://${this.#forwarded(req, "x-forwarded-host") ?? req.headers.host ?? ""}`;
    return URL.canParse(url) ? new URL(url).origin : `${scheme}://localhost`;
  }

  /** Proxies may append to what the client sent, so the value is the one that the outermost trusted proxy wrote. */
  #forwarded(req: IncomingMessage, name: string): string | undefined {
    if (this.#trust === undefined) return undefined;
    const header = req.headers[name];
    if (!header || !this.#trust(req.socket.remoteAddress ?? "", 0)) return undefined;
    const values = String(header).split(",");
    const hops = values.length === 1 ? 1 : Math.max(proxyAddr.all(req, this.#trust).length - 1, 1);
    return values[Math.max(values.length - hops, 0)]!.trim();
  }
}

function trustOf(setting: Config["trustProxy"]): Trust | undefined {
  if (typeof setting === "number") return setting > 0 ? (_, hop) => hop < setting : undefined;
  try {
    return setting.length > 0 ? proxyAddr.compile([...setting]) : undefined;
  } catch (cause) {
    throw new AwningError("AWN_BAD_SETTING", `trustProxy cannot be used: ${reasonOf(cause)}`, { cause });
  }
}
