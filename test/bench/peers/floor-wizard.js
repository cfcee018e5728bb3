// The least that can serve the journey: seven requests and three durable commits, with no validation or protection.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { database, findSession, saveSession } from "./database.js";

const STEPS = new Map([
  ["/permit/applicant", { title: "Who is applying?", names: ["name", "email"], next: "/permit/place" }],
  ["/permit/place", { title: "Where is the party?", names: ["street", "postcode"], next: "/permit/party" }],
  ["/permit/party", { title: "When is the party?", names: ["day", "guests"] }],
]);

const submit = database.prepare("insert into submissions (answers) values (?)");

function pageOf(url, step) {
  if (!step) return "<h1>Application sent</h1>";
  const inputs = step.names.map((name) => `<input name="${name}">`).join("");
  return `<h1>${step.title}</h1><form method="post" action="${url}">${inputs}<button type="submit" name="next"></form>`;
}

function answer(req, res, step, body) {
  const id = req.headers.cookie?.slice("id=".length) ?? randomUUID();
  const answers = findSession(id) ?? {};
  const params = new URLSearchParams(body);
  for (const name of step.names) answers[name] = params.get(name);
  if (step.next) saveSession(id, answers);
  else submit.run(JSON.stringify(answers));
  res.writeHead(303, { location: step.next ?? "/permit/done", "set-cookie": `id=${id}`, "content-length": 0 }).end();
}

const server = createServer((req, res) => {
  const step = STEPS.get(req.url);
  if (req.method === "GET") return res.setHeader("content-type", "text/html").end(pageOf(req.url, step));
  let body = "";
  req.on("data", (chunk) => (body += chunk)).on("end", () => answer(req, res, step, body));
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
