import type { IncomingMessage, ServerResponse } from "node:http";
import { PassThrough, type Readable } from "node:stream";
import sirv from "sirv";
import type { Asset } from "./assets.js";
import { refusal } from "./refusals.js";

export interface FileReply {
  status: number;
  readonly headers: Record<string, string>;
  readonly body: Readable;
}

/**
 * What sirv answers for a file. It writes to a stand-in for the response, because on a real one a file that cannot
 * be read ends the process, and a client that leaves keeps the file open.
 */
export function sirvReply({ folder, name }: Asset, range?: string): FileReply {
  const body = new PassThrough();
  const reply: FileReply = { status: 0, headers: {}, body };
  body.once("pipe", (file: Readable) => {
    file.on("error", (error) => body.destroy(error));
    body.once("close", () => file.destroy());
  });
  const res = Object.assign(body, {
    getHeader: () => undefined,
    setHeader: () => undefined,
    writeHead(status: number, headers: Record<string, string | number>) {
      reply.status = status;
      for (const [header, value] of Object.entries(headers)) reply.headers[header.toLowerCase()] = String(value);
    },
  });
  const req = { url: encodeURI(name), headers: { range } };
  // `dev` makes sirv look at the disk and not at a list that may be out of date.
  sirv(folder, { dev: true, extensions: [] })(req as IncomingMessage, res as unknown as ServerResponse);
  if (reply.status === 0) throw refusal("notFound");
  correctType(reply.headers);
  return reply;
}

function correctType(headers: Record<string, string>): void {
  // sirv takes the download x.tar.gz for an encoding of x.tar, which browsers would unpack.
  const packing = headers["content-encoding"];
  delete headers["content-encoding"];
  const type = packing === undefined ? headers["content-type"] : packing === "gzip" && "application/gzip";
  if (!type) headers["content-type"] = "application/octet-stream";
  else headers["content-type"] = /^text\/[^;]+$/.test(type) ? `${type}; charset=utf-8` : type;
}
