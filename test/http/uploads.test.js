import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { utimesSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { field, json as asJson, service } from "awning";
import fc from "fast-check";
import { folderWith } from "../support/folder.js";
import {
  eventually,
  MULTIPART,
  multipart,
  openFilesIn,
  openSocket,
  postHead,
  refusalOf,
  reply,
  useServers,
} from "./support.js";

const file = (name, content, field = "f") => [
  `name="${field}"; filename="${name}"`,
  content,
  "Content-Type: text/plain",
];

describe("multipart bodies", () => {
  const start = useServers();
  const read = async (...parts) => (await (await start()).post(MULTIPART, multipart(...parts))).json;

  it("reads text and several files, and removes the files afterwards", async () => {
    const site = await start();
    const { json } = await site.post(
      MULTIPART,
      multipart(['name="a"', "Zoë\r\n"], file("1.txt", "one"), file("2.txt", "two")),
    );
    assert.deepEqual(json.a, ["Zoë\r\n"]);
    assert.deepEqual(json.files, [
      { name: "1.txt", type: "text/plain", size: 3, content: "one" },
      { name: "2.txt", type: "text/plain", size: 3, content: "two" },
    ]);
    await eventually(() => site.temporaryFiles().length === 0);
  });

  it("leaves out an empty file input, and keeps an empty file", async () => {
    const { files } = await read(file("", ""), file("empty.txt", ""), file("", "x"));
    assert.deepEqual(
      files.map(({ name, content }) => [name, content]),
      [
        ["empty.txt", ""],
        ["file", "x"],
      ],
    );
  });

  it("takes a part with a type but no file name for text, in its charset", async () => {
    const { a } = await read(['name="a"', Buffer.from([0xe9]), "Content-Type: text/plain; charset=ISO-8859-1"]);
    assert.deepEqual(a, ["é"]);
  });

  it("takes a part with any other header", async () => {
    const headers = [
      "Content-MD5: Q2hlY2sgSW50ZWdyaXR5IQ==",
      "X_Trace.id!#$%&'*+^`|~9: 1",
      "X-Empty:",
      "X-Folded: one,\r\n two",
      'X-Decoy: form-data; name="b"',
      "Content-Transfer-Encoding: 8bit",
    ];
    const content = "Content-MD5: stays\r\n\r\n";
    const { a, files } = await read(['name="a"', content, ...headers], [...file("1.txt", content), ...headers]);
    assert.deepEqual([a, files[0].content, files[0].type], [[content], content, "text/plain"]);
  });

  it("takes a preamble, an epilogue, a quoted boundary, padding and a folded disposition", async () => {
    const type = { "content-type": 'multipart/form-data; charset=utf-8; boundary="json (octet-stream)+?"' };
    const line = "--json (octet-stream)+?";
    const body = `before\r\n${line} \t\r\ncontent-disposition:form-data;\r\n\tname=a\r\n\r\n1\r\n${line}--\r\nafter`;
    assert.deepEqual((await (await start()).post(type, body)).json.a, ["1"]);
  });

  for (const [sent, name] of [
    ['filename="履歴書 é.pdf"', "履歴書 é.pdf"],
    ['filename="C:\\Users\\me\\a.txt"', "a.txt"],
    ['filename="../../a.txt"', "a.txt"],
    ['filename=".."', "file"],
    ['filename="say %22hi%22; name=x 100%25.txt"', 'say "hi"; name=x 100%25.txt'],
    ['filename="a\\"b.txt"', 'a"b.txt'],
    ["filename=plain.txt", "plain.txt"],
    [`filename="e.txt"; filename*=UTF-8''%C3%A9.txt`, "é.txt"],
  ]) {
    it(`reads ${sent} as ${name}`, async () => {
      assert.equal((await read([`name="f"; ${sent}`, "x"])).files[0].name, name);
    });
  }

  it("gives the same bytes and names wherever the chunks are cut", async () => {
    const site = await start();
    const unit = fc.constantFrom("\r\n", "\r", "--", "\r\n--BOUND", "\r\n--BOUNDAR", "\r\n--BOUNDARYx", "é", "x");
    const cases = fc.tuple(fc.string({ unit, maxLength: 20 }), fc.integer({ min: 1, max: 60 }));
    for (const [content, step] of fc.sample(cases, { seed: 3, numRuns: 100 })) {
      const body = multipart([...file("é日本.txt", content), "Content-MD5: x"], ['name="a"', content]);
      const { socket, answer } = await openSocket(site.port);
      socket.setNoDelay().write(postHead(MULTIPART, body.length).replace("host:", "connection: close\r\nhost:"));
      for (let at = 0; at < body.length; at += step) {
        socket.write(body.subarray(at, at + step));
        await nextTurn();
      }
      const { a, files } = JSON.parse((await answer).split("\r\n\r\n")[1]);
      const received = Buffer.from(files[0].content, "latin1").toString();
      assert.deepEqual([a, files[0].name, received], [[content], "é日本.txt", content]);
    }
  });

  it("answers damaged bodies with 200 or 400, and keeps no file", async () => {
    const site = await start({ fields: {}, respond: () => reply("") });
    const body = multipart(['name="a"', "text"], file("a.txt", "content"));
    const statuses = new Set();
    for (const [at, byte] of fc.sample(fc.tuple(fc.nat(body.length - 1), fc.nat(255)), { seed: 4, numRuns: 150 })) {
      statuses.add((await site.post(MULTIPART, Buffer.from(body).fill(byte, at, at + 1))).status);
    }
    assert.deepEqual([...statuses].sort(), [200, 400]);
    await eventually(() => site.temporaryFiles().length === 0);
  });

  it("refuses a body that is malformed or past a limit", async () => {
    const site = await start({ limits: { fields: 2, files: 1, body: 50 } });
    const text = ['name="a"', "x"];
    const cases = [
      [multipart(file("a.txt", "whole")).subarray(0, -6), "malformedMultipart"],
      [multipart(text).subarray(0, -4), "malformedMultipart"],
      [multipart(['filename="a"', "x"]), "malformedMultipart"],
      [multipart([`name="a"; x="${"x".repeat(9000)}"`, "x"]), "malformedMultipart"],
      [multipart(['name="a"', Buffer.from([0xe9])]), "undecodable"],
      [multipart([...text, "Content-Transfer-Encoding: base64"]), "contentEncoding"],
      [multipart(text, text, text), "tooManyFields"],
      [multipart(file("1", "x"), file("2", "x")), "tooManyFiles"],
      [multipart(file("1", "x"), ['name="a"', "x".repeat(51)]), "bodyTooLarge"],
    ];
    for (const [body, cause] of cases) assert.equal(refusalOf(await site.post(MULTIPART, body))[1], `refusal.${cause}`);
    assert.equal((await site.post({ "content-type": "multipart/form-data" }, "x")).status, 400);
    await eventually(() => site.temporaryFiles().length === 0);
  });
});

describe("uploads", () => {
  const start = useServers();

  it("past the limit are dropped, and each is named", async () => {
    const fields = { f: field.file(), g: field.file(), h: field.file() };
    const site = await start({ fields, respond: ({ form }) => asJson(form), limits: { upload: 1000 } });
    assert.equal((await site.post(MULTIPART, multipart(file("a", "x".repeat(1000))))).json.f.size, 1000);
    const files = [file("a", "x"), file("b", "x".repeat(3_000_000), "g"), file("c", "x", "h")];
    const { status, json } = await site.post(MULTIPART, multipart(...files));
    assert.deepEqual([status, json.errors.map(({ field }) => field)], [413, ["f", "g", "h"]]);
    await eventually(() => site.temporaryFiles().length === 0);
  });

  it("far past the limit are refused without waiting for them", async () => {
    const answer = await (await start()).post({ ...MULTIPART, "content-length": 2 ** 40 }, "--BOUNDARY");
    assert.deepEqual(refusalOf(answer), [413, "refusal.uploadTooLarge"]);
  });

  it("last until the request's services are closed", async () => {
    let seen;
    const close = async ({ file }) => void (seen = await file.text());
    const extensions = [service({ name: "keeper", scope: "request", create: () => ({}), close })];
    const respond = ({ form, services }) => ((services.keeper.file = form.f[0]), reply(""));
    const site = await start({ respond, extensions });
    await site.post(MULTIPART, multipart(file("a", "still here")));
    await eventually(() => site.temporaryFiles().length === 0);
    assert.equal(seen, "still here");
  });

  it("that are cut off at any point reach no action, and leave no file and no handle", async () => {
    let answered = 0;
    const site = await start({ respond: () => reply(String(++answered)) });
    const body = multipart(['name="a"', "x"], file("1", "x".repeat(300)), file("2", "x".repeat(300_000)));
    const points = fc.sample(fc.oneof(fc.nat(700), fc.nat(body.length - 1)), { seed: 5, numRuns: 80 });
    for (const [index, point] of points.entries()) {
      const { socket } = await openSocket(site.port);
      socket.write(postHead(MULTIPART, body.length));
      await new Promise((resolve) => socket.write(body.subarray(0, point), resolve));
      if (index % 2 === 0 && point > 300) await eventually(() => site.temporaryFiles().length > 0);
      socket.destroy();
      await eventually(() => site.lines.length === index + 1);
    }
    await eventually(() => site.temporaryFiles().length === 0);
    assert.deepEqual(openFilesIn(site.uploads), []);
    assert.equal(answered, 0);
  });

  it("get a 503 while the disk is full, and succeed afterwards", async () => {
    const site = await start();
    const handle = await open(import.meta.filename);
    const prototype = Object.getPrototypeOf(handle);
    await handle.close();
    const { appendFile } = prototype;
    prototype.appendFile = () => Promise.reject(Object.assign(new Error("no space left"), { code: "ENOSPC" }));
    const body = multipart(file("a", "x".repeat(500_000)));
    const full = await site.post(MULTIPART, body).finally(() => (prototype.appendFile = appendFile));
    assert.deepEqual([...refusalOf(full), full.headers["retry-after"]], [503, "refusal.uploadsUnavailable", "5"]);
    assert.equal(site.lines[0].err.code, "ENOSPC");
    await eventually(() => site.temporaryFiles().length === 0);
    assert.equal((await site.post(MULTIPART, body)).status, 200);
  });

  it("get a 503 when their folder cannot be made", async () => {
    const site = await start({ dataFolder: folderWith({ uploads: "a file in the way" }) });
    assert.equal((await site.post(MULTIPART, multipart(file("a", "x")))).status, 503);
  });

  it("of a process that has ended are swept away, and those of a living one are not", async () => {
    const site = await start();
    const { socket } = await openSocket(site.port);
    socket.write(postHead(MULTIPART, 1000) + multipart(file("a", "x".repeat(100))).subarray(0, -40));
    await eventually(() => site.temporaryFiles().length === 1);
    const [own] = site.temporaryFiles();
    const leave = (machine, pid, hoursAgo = 0) => {
      const name = `${machine}-${pid}-${randomUUID()}`;
      const time = Date.now() / 1000 - hoursAgo * 3600;
      writeFileSync(join(site.uploads, name), "");
      utimesSync(join(site.uploads, name), time, time);
      return name;
    };
    const here = own.slice(0, 8);
    const ended = spawnSync(process.execPath, ["--version"]).pid;
    const kept = [own, leave(here, process.ppid), leave("00000000", ended)];
    leave(here, ended);
    leave(here, process.pid, 12);
    leave("00000000", ended, 25);
    await start({ dataFolder: site.app.config.dataFolder });
    assert.deepEqual(site.temporaryFiles().sort(), kept.sort());
    socket.destroy();
  });
});
