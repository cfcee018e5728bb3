// What people leave in a store. `leave` runs once, on the release; stored.test.js goes on from there with today's code.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { fileOf, goodTypes, survey } from "./answers.js";
import { SECRET } from "./recording.js";

export const WEBHOOK_SECRET = `whsec_${Buffer.from("the key of the survey's webhook").toString("base64")}`;

/** Runs `work` with the samples' secrets, and a receiver of webhooks that answers with `status`. */
export async function withReceiver(status, work) {
  let receive;
  const received = new Promise((resolve) => (receive = resolve));
  const server = createServer(async (request, response) => {
    const body = await text(request);
    response.writeHead(status).end(() => receive({ headers: request.headers, body }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}/`;
  const settings = { AWNING_SECRET: SECRET, SURVEY_WEBHOOK_URL: url, SURVEY_WEBHOOK_SECRET: WEBHOOK_SECRET };
  const before = { ...process.env };
  Object.assign(process.env, settings);
  try {
    return await work({ url, received });
  } finally {
    for (const name of Object.keys(settings)) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
    server.close().closeAllConnections();
  }
}

/** An open tab: its address, its browser's cookies, and the hidden inputs that its form would send. */
function tabOf(client, page) {
  assert.ok(page.status < 400 || page.status === 422, `${page.url} answered ${page.status}`);
  const hidden = {};
  for (const { attributes } of page.findAll("main input[type=hidden]")) {
    (hidden[attributes.name] ??= []).push(attributes.value);
  }
  return { url: page.url, cookies: [...client.cookies], hidden };
}

async function everyField(client, receiver) {
  const german = () => client.another({ headers: { "accept-language": "de" } });
  const [finisher, saver, refused, member, stranger] = [german(), german(), german(), german(), client.another()];

  const finished = await finisher.walk("/survey", survey("de"));
  assert.match(finished.url, /\/done$/, finished.text);
  await receiver.received;

  let page = await saver.walk("/survey", survey("de"), { until: "guests" });
  page = await page.submit("add", survey("de").guests[0]);
  const saved = await page.submit("save", { guest: "Half typed" });

  const wrong = await refused.submit("/survey", "next", { ...goodTypes("de"), short: "viele" });

  await member.submit("/notes", "logIn");
  const kept = await member.submit("/notes", "keep", { note: "Remembered", due: "2026-07-01T09:30" });
  await kept.submit("send", { note: "Sent once" });

  const held = await stranger.submit("/notes", "send", { note: "Held for a login", scan: fileOf("held.txt") });
  const tags = await stranger.submit("/tags", "save", { scan: fileOf("kept.txt") });

  return {
    finished: { ...tabOf(finisher, finished), reference: finished.text.match(/\w{4}-\w{4}-\w{4}/)[0] },
    midway: { ...tabOf(saver, page), link: saved.text.match(/http:\/\/localhost\S+/)[0] },
    refused: tabOf(refused, wrong),
    member: tabOf(member, kept),
    stranger: { ...tabOf(stranger, tags), returnPath: held.json.returnPath },
  };
}

async function permit(client) {
  const tasks = await client.get("/barriers?depot=river");
  let page = await (await tasks.follow("About you")).submit("next", { email: "ida@example.org" });
  page = await (await page.follow("The barriers")).submit("next", { depot: "north" });
  page = await page.submit("next", { barriers: "21" });
  return { voucherSpent: tabOf(client, await page.submit("next", { voucher: "SUMMER" })) };
}

async function bugzooky(client) {
  await client.submit("/bugzooky/Login.action", "login", { username: "velma", password: "velma" });
  await client.submit("/bugzooky/SingleBug.action?bug=1", "save", { newAttachment: [fileOf("clue.txt")] });
  await client.submit("/bugs/1", "comment", { text: "Jinkies" });
  let page = await client.get("/bugs/report");
  const problem = { shortDescription: "Another ghost", kind: "error", component: 1 };
  const last = { expected: "Nothing", screenshot: fileOf("room.png", "image/png") };
  for (const answers of [problem, {}, { errorText: "Boo" }, { instruction: "Look" }, last]) {
    page = await page.submit("next", answers);
  }
  return { review: tabOf(client, page) };
}

/** By the name of the tour whose application it uses. */
export const leave = { "every-field": everyField, permit, bugzooky };
