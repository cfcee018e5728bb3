import assert from "node:assert/strict";
import { Seals } from "#platform/http/seals.js";
import { handlerWith, reply, SECRET, useSites } from "./site.js";

const NEWER = "b".repeat(32);
const TICKET = { id: "session-id", owner: "owner-id", issuedAt: Date.now() };

function respond({ head, ticket }) {
  const change = { "/login": TICKET, "/logout": null }[head.rawPath];
  return reply(JSON.stringify({ ticket }), { ticket: change, headers: { "cache-control": "public, max-age=60" } });
}

describe("the session cookie", () => {
  const start = useSites();
  const cookieOf = ({ headers }) => headers["set-cookie"]?.[0].split(";")[0];
  const visit = (site, cookie, path = "/") => site.send(path, { headers: { cookie } });

  it("is sealed, guarded, kept from shared caches, and sent only when it changes", async () => {
    const site = await start({ respond });
    const login = await site.send("/login");
    assert.match(
      login.headers["set-cookie"][0],
      /^awning=Fe26\.2\*[^;]+; Max-Age=3600; Path=\/; HttpOnly; SameSite=Lax$/,
    );
    assert.equal(login.headers["cache-control"], "no-store");
    const next = await visit(site, `other=1; ${cookieOf(login)}`);
    assert.deepEqual([next.json.ticket, cookieOf(next)], [TICKET, undefined]);
  });

  it("is Secure behind TLS, and belongs to the base path", async () => {
    const site = await start({ respond, config: { basePath: "/apply", origin: "https://example.org" } });
    assert.match((await site.send("/apply/login")).headers["set-cookie"][0], /Path=\/apply; HttpOnly; Secure;/);
  });

  it("is deleted at logout", async () => {
    const site = await start({ respond });
    const logout = await visit(site, cookieOf(await site.send("/login")), "/logout");
    assert.match(logout.headers["set-cookie"][0], /^awning=; Max-Age=0; Path=\//);
  });

  it("is no ticket when it is damaged or from another secret", async () => {
    const site = await start({ respond });
    const cookie = cookieOf(await site.send("/login"));
    const foreign = cookieOf(await (await start({ respond, secrets: [NEWER] })).send("/login"));
    const changed = [...cookie].map(
      (letter, at) => cookie.slice(0, at) + (letter === "A" ? "B" : "A") + cookie.slice(at + 1),
    );
    for (const bad of [
      foreign,
      `${cookie}~`,
      cookie.replace("***", "**padding*"),
      "awning=%",
      "awning=Fe26.2*constructor******~2",
      ...changed,
    ]) {
      const { status, json } = await visit(site, bad);
      assert.deepEqual([status, json], [200, {}], bad);
    }
  });

  it("survives a rotation of the secrets in either order, and is sealed again under the first", async () => {
    const [old, adding, rotated, onlyNew] = await Promise.all(
      [[SECRET], [SECRET, NEWER], [NEWER, SECRET], [NEWER]].map((secrets) => start({ respond, secrets })),
    );
    const cookie = cookieOf(await old.send("/login"));
    assert.equal(cookieOf(await visit(adding, cookie)), undefined);
    const resealed = await visit(rotated, cookie);
    assert.deepEqual(resealed.json.ticket, TICKET);
    for (const site of [adding, onlyNew]) assert.deepEqual((await visit(site, cookieOf(resealed))).json.ticket, TICKET);
  });

  it("is unsealed once at most, and not at all by the node that sealed it", async () => {
    const [sealer, other] = [new Seals([SECRET], 1e9), new Seals([SECRET], 1e9)];
    const sealed = sealer.seal(TICKET);
    assert.deepEqual(sealer.open(sealed), TICKET);
    const opening = other.open(sealed);
    assert.ok(opening instanceof Promise);
    await opening;
    assert.deepEqual(other.open(sealed), TICKET);
  });

  it("is remembered for the last 2,000 people, and unsealed again for an earlier one", async () => {
    const seals = new Seals([SECRET], 1e9);
    const [first, second] = Array.from({ length: 2001 }, () => seals.seal(TICKET));
    assert.deepEqual(seals.open(second), TICKET);
    const opening = seals.open(first);
    assert.ok(opening instanceof Promise);
    assert.deepEqual(await opening, TICKET);
  });

  it("is no ticket past its lifetime, remembered or not", async () => {
    const sealer = new Seals([SECRET], 1000);
    const sealed = sealer.seal({ ...TICKET, issuedAt: Date.now() - 1001 });
    assert.equal(sealer.open(sealed), undefined);
    assert.equal(await new Seals([SECRET], 1000).open(sealed), undefined);
  });

  it("needs secrets of 32 characters", async () => {
    await assert.rejects(handlerWith({ secrets: [SECRET, "short"] }), { code: "AWN_BAD_SECRET" });
  });
});
