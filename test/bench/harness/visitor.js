import { Agent, request } from "node:http";

const PATIENCE = 30_000;
const BROWSER = { accept: "text/html", "accept-language": "en-US,en;q=0.9", "sec-fetch-site": "same-origin" };

/** One browser: a connection that is kept alive, and its cookies. */
export class Visitor {
  requests = 0;
  #agent = new Agent({ keepAlive: true, maxSockets: 1, timeout: PATIENCE });
  #cookies = new Map();
  #headers = BROWSER;

  constructor(port) {
    this.port = port;
  }

  get(path) {
    return this.#send("GET", path, this.#headers);
  }

  /** `body` is URL-encoded text. */
  post(path, body) {
    return this.#send("POST", path, { ...this.#headers, "content-type": "application/x-www-form-urlencoded" }, body);
  }

  forgetCookies() {
    this.#cookies.clear();
    this.#headers = BROWSER;
  }

  close() {
    this.#agent.destroy();
  }

  #send(method, path, headers, body) {
    this.requests++;
    return new Promise((resolve, reject) => {
      const req = request({ host: "127.0.0.1", port: this.port, agent: this.#agent, method, path, headers }, (res) => {
        const chunks = [];
        this.#keep(res.headers["set-cookie"]);
        res.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        res.on("end", () => resolve({ status: res.statusCode, headers: res.headers, body: Buffer.concat(chunks) }));
      });
      req.on("timeout", () => req.destroy(new Error(`${method} ${path} got no answer.`)));
      req.on("error", reject).end(body);
    });
  }

  #keep(cookies) {
    if (!cookies) return;
    for (const [pair] of cookies.map((cookie) => cookie.split(";"))) this.#cookies.set(pair.split("=")[0], pair);
    this.#headers = { ...BROWSER, cookie: [...this.#cookies.values()].join("; ") };
  }
}
