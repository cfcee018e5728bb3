// The least that can serve the list page: node:http, an unsigned session id and string concatenation.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { findSession, listBugs, saveSession } from "./database.js";

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const escape = (value) => (/[&<>"']/.test(value) ? value.replace(/[&<>"']/g, (found) => ENTITIES[found]) : value);

function listPage(user) {
  let rows = "";
  for (const bug of listBugs()) {
    rows +=
      `<tr${bug.priority > 2 ? ' class="urgent"' : ""}><td><a href="/bugs/${bug.id}">${bug.id}</a></td>` +
      `<td>${escape(bug.title)}</td><td>${escape(bug.status)}</td><td>${escape(bug.owner)}</td>` +
      `<td>${escape(bug.opened)}</td></tr>\n`;
  }
  return `<!doctype html>
<html lang="en-US">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Bugs</title>
</head>
<body>
  <header><a href="/bugs">Bugs</a> <a href="/booking">Book a room</a> <span id="user">${escape(user)}</span></header>
  <main>
    <h1>Bugs</h1>
    <table>\n${rows}</table>
  </main>
</body>
</html>
`;
}

async function logIn(req, res) {
  const id = randomUUID();
  saveSession(id, { name: new URLSearchParams(await text(req)).get("name") });
  res.writeHead(303, { location: "/bugs", "set-cookie": `id=${id}; HttpOnly` }).end();
}

const server = createServer((req, res) => {
  if (req.url === "/login") return logIn(req, res);
  const session = findSession(/(?:^|; )id=([\w-]+)/.exec(req.headers.cookie ?? "")?.[1] ?? "");
  if (!session) return res.writeHead(303, { location: "/login" }).end();
  const page = listPage(session.name);
  res.writeHead(200, { "content-type": "text/html; charset=utf-8", "content-length": Buffer.byteLength(page) });
  res.end(page);
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
