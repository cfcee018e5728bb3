// Shows the server's memory while it takes in one large upload: node test/bench/upload.js [megabytes]
import { fork } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { applicationWith, MULTIPART, reply } from "../http/support.js";

const MB = 1024 * 1024;
const megabytes = Number(process.argv[2] ?? 1024);

async function serve() {
  const { app } = await applicationWith({
    limits: { upload: megabytes * MB, requestTimeout: 600_000 },
    respond: ({ form }) => reply(String(form.f[0].size)),
  });
  const server = await app.listen(0, "127.0.0.1");
  process.on("message", () =>
    process.send({ now: process.memoryUsage.rss(), peak: process.resourceUsage().maxRSS * 1024 }),
  );
  process.on("disconnect", () => app.close());
  process.send(server.port);
}

async function measure() {
  const server = fork(import.meta.filename, process.argv.slice(2));
  const [port] = await once(server, "message");
  const report = async (moment) => {
    server.send("memory");
    const [{ now, peak }] = await once(server, "message");
    console.log(`${moment.padEnd(18)} resident ${Math.round(now / MB)} MB, peak ${Math.round(peak / MB)} MB`);
  };
  async function* body() {
    const chunk = randomBytes(MB);
    yield '--BOUNDARY\r\nContent-Disposition: form-data; name="f"; filename="large.bin"\r\n\r\n';
    for (let sent = 1; sent <= megabytes; sent++) {
      yield chunk;
      if (sent % Math.ceil(megabytes / 8) === 0) await report(`${sent} MB sent`);
    }
    yield "\r\n--BOUNDARY--\r\n";
  }

  await report("before");
  const began = performance.now();
  const req = request({ host: "127.0.0.1", port, method: "POST", headers: MULTIPART, agent: false });
  const [[res]] = await Promise.all([once(req, "response"), pipeline(body, req)]);
  const received = await text(res);
  const seconds = (performance.now() - began) / 1000;
  await report("after");
  server.disconnect();
  if (received !== String(megabytes * MB)) throw new Error(`The server answered ${res.statusCode} ${received}`);
  console.log(`${megabytes} MB in ${seconds.toFixed(1)} s`);
}

await (process.send ? serve() : measure());
