import { wholeNumber } from "../arguments.js";
import type { Command, Options } from "../command.js";

export interface Address {
  readonly port: number;
  readonly host: string;
}

export const ADDRESS_OPTIONS: Command["options"] = {
  port: { type: "string", help: "The port to listen on; 0 takes a free one. Default: PORT, or 3000." },
  host: { type: "string", help: "The address to listen on. Default: HOST, or 127.0.0.1." },
};

export function addressOf({ port, host }: Options): Address {
  const [source, text] = port === undefined ? ["PORT", process.env.PORT || "3000"] : ["--port", String(port)];
  return { port: wholeNumber(source, text, 0, 65535), host: String(host ?? (process.env.HOST || "127.0.0.1")) };
}
