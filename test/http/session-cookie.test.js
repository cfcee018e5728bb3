import assert from "node:assert/strict";
import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { json } from "awning";
import { folderWith } from "../support/folder.js";
import { applicationWith, SECRET, useServers } from "./support.js";

const NEWER = "b".repeat(32);
/** Sealed by version 0.1.0 under SECRET. */
const RELEASED =
  "Fe26.2*43285602715250**ys9Vbbcl-bSbpVw0OiEWHA*N6Kl_DgDOYeqpJj3r1eEeBE2yrKhxV9g6kNfWn3gBx2vvRi4u0Uzuj5jJY075T5k***IIdGzLHt69Pxig9KaMYKGhOf9o-_KXGVKZGQOjhWphU~2";

/** The only seals that version 0.1.0 writes and opens. */
const released = {
  derived: Buffer.from(hkdfSync("sha256", SECRET, "", "awning session cookie", 38)),
  sign(iv, content) {
    const signed = `Fe26.2*${this.derived.readUIntBE(32, 6)}**${iv}*${content}*`;
    return `${signed}**${createHmac("sha256", this.derived.subarray(0, 32)).update(signed).digest("base64url")}~2`;
  },
  seal(ticket) {
    const iv = randomBytes(16);
    const cipher = createCipheriv("aes-256-cbc", this.derived.subarray(0, 32), iv);
    const content = Buffer.concat([cipher.update(JSON.stringify(ticket)), cipher.final()]);
    return this.sign(iv.toString("base64url"), content.toString("base64url"));
  },
  open(sealed) {
    const [, , , iv, content] = sealed.split("*");
    assert.equal(sealed, this.sign(iv, content));
    const decipher = createDecipheriv("aes-256-cbc", this.derived.subarray(0, 32), Buffer.from(iv, "base64url"));
    return JSON.parse(Buffer.concat([decipher.update(content, "base64url"), decipher.final()]));
  },
};

function respond({ request, response, session }) {
  if (request.path === "/echo/login") session.renew("ada");
  if (request.path === "/echo/logout") session.end();
  return { execute: () => (response.header("cache-control", "public, max-age=60"), json({ user: session.user })) };
}

describe("the session cookie", () => {
  const start = useServers();
  const cookieOf = ({ headers }) => headers["set-cookie"]?.[0].split(";")[0];
  const login = async (site) => cookieOf(await site.send("/echo/login"));
  const visit = (site, cookie, path = "/") => site.send(path, { headers: { cookie } });
  const userAt = async (site, cookie) => (await visit(site, cookie)).json.user;

  /** Nodes that share a database, one for each list of secrets. */
  async function nodesWith(...secretsOfEach) {
    const config = { database: `${folderWith()}/shared.db` };
    const nodes = [];
    for (const secrets of secretsOfEach) nodes.push(await start({ respond, config, secrets }));
    return nodes;
  }

  it("is sealed, guarded, kept from shared caches, and sent only when it changes", async () => {
    const site = await start({ respond, config: { session: { absolute: "1h" } } });
    const first = await site.send("/echo/login");
    const [header] = first.headers["set-cookie"];
    assert.match(header, /^awning=Fe26\.2\*[^;]+; Max-Age=3600; Path=\/; HttpOnly; SameSite=Lax$/);
    assert.equal(first.headers["cache-control"], "no-store");
    const next = await visit(site, `other=1; ${cookieOf(first)}`);
    assert.deepEqual([next.json.user, cookieOf(next)], ["ada", undefined]);
  });

  it("is Secure behind TLS, and belongs to the base path", async () => {
    const site = await start({ respond, config: { basePath: "/apply", origin: "https://example.org" } });
    assert.match((await site.send("/apply/echo/login")).headers["set-cookie"][0], /Path=\/apply; HttpOnly; Secure;/);
  });

  it("is deleted at logout, and no node that remembers it takes it again", async () => {
    const [one, two] = await nodesWith([SECRET], [SECRET]);
    const cookie = await login(one);
    assert.equal(await userAt(two, cookie), "ada");
    assert.match((await visit(one, cookie, "/echo/logout")).headers["set-cookie"][0], /^awning=; Max-Age=0; Path=\//);
    assert.deepEqual([await userAt(one, cookie), await userAt(two, cookie)], [null, null]);
  });

  it("opens no session when it is damaged or from another secret", async () => {
    const [site, other] = await nodesWith([SECRET], [NEWER]);
    const cookie = await login(site);
    const changed = [...cookie].map(
      (letter, at) => cookie.slice(0, at) + (letter === "A" ? "B" : "A") + cookie.slice(at + 1),
    );
    const respelt = [`${cookie}~`, cookie.replace("***", "**padding*")];
    for (const bad of [await login(other), "awning=%", "awning=Fe26.2*constructor******~2", ...respelt, ...changed]) {
      const { status, json } = await visit(site, bad);
      assert.deepEqual([status, json.user], [200, null], bad);
    }
  });

  it("survives a rotation of the secrets in either order, and is sealed again under the first", async () => {
    const [old, adding, rotated, onlyNew] = await nodesWith([SECRET], [SECRET, NEWER], [NEWER, SECRET], [NEWER]);
    const cookie = await login(old);
    assert.equal(cookieOf(await visit(adding, cookie)), undefined);
    const resealed = await visit(rotated, cookie);
    assert.equal(resealed.json.user, "ada");
    for (const site of [adding, onlyNew]) assert.equal(await userAt(site, cookieOf(resealed)), "ada");
  });

  it("passes both ways between this version and 0.1.0", async () => {
    assert.deepEqual(released.open(RELEASED), ["session-id", "owner-id", 1_790_000_000_000]);
    const site = await start({ respond });
    const ticket = released.open((await login(site)).slice("awning=".length));
    assert.equal(await userAt(site, `awning=${released.seal(ticket)}`), "ada");
  });

  it("opens no session past its lifetime, remembered or not", async () => {
    const site = await start({ respond, config: { session: { absolute: "1h" } } });
    const [id, owner] = released.open((await login(site)).slice("awning=".length));
    const cookie = `awning=${released.seal([id, owner, Date.now() - 3_600_001])}`;
    assert.deepEqual([await userAt(site, cookie), await userAt(site, cookie)], [null, null]);
  });

  it("needs secrets of 32 characters", async () => {
    await assert.rejects(applicationWith({ secrets: [SECRET, "short"] }), { code: "AWN_BAD_SECRET" });
  });
});
