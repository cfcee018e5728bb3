import assert from "node:assert/strict";
import fc from "fast-check";
import { multipart, urlencoded } from "#platform/testing/entries.js";
import { describeOnEachDatabase } from "../support/database.js";
import { Browser } from "./browser.js";
import { fields } from "./fixtures/app/kinds.js";
import { PRIVATE, withSite } from "./site.js";
import { sample } from "./work.js";

const oneOf = (...values) => fc.constantFrom(...values.flat());
const joined = (piece, most, glue = "") =>
  fc.array(piece, { minLength: 1, maxLength: most }).map((all) => all.join(glue));
const words = (text) => text.split(" ");

const INHERITED = words("__proto__ constructor prototype toString length then");
const OWN = words(
  "_sourcePage _eventName _shown _kept _remove _item _seen _once _change _run _page _check save next add",
);
const FIELDS = [...Object.keys(fields), ...words("person.age person.born rows[0].amount tags[1] prices[a] count")];

const NUMBER = words("0 1 9 - + . , e E % $ € ( ) 1e999 1e-999 NaN Infinity 0x1F ٣ ９ 9007199254740993");
const DATE = words("2026 0000 99999 02 29 31 13 - / . : T Z +25:00 24:00 Feb März PM");
const ODD = ["", " ", "\0", "\r\n", "\u202e", "\ufffd", "🎪", "{{ x }}", "{0}", "$t(x)", "'", "\\", PRIVATE];

const text = fc.oneof(
  joined(oneOf(NUMBER), 6),
  joined(oneOf(DATE, " "), 8),
  joined(oneOf(ODD, INHERITED), 3),
  fc.string({ unit: "binary" }),
  fc.tuple(oneOf(NUMBER, DATE, ODD), oneOf(400, 20_000)).map(([piece, count]) => piece.repeat(count).slice(0, 40_000)),
  fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
  fc.nat(100).map(String),
);
const suffix = oneOf(
  words(". [ ] [] [0] [-1] [1999] [4294967296] ['a'] [\0] .amount"),
  INHERITED.flatMap((key) => [`.${key}`, `[${key}]`]),
);
const name = fc.oneof(
  { arbitrary: oneOf(FIELDS), weight: 4 },
  oneOf(OWN, INHERITED),
  fc.tuple(oneOf(FIELDS), joined(suffix, 4)).map((parts) => parts.join("")),
);
const file = fc.record({ name: joined(oneOf(ODD, "../"), 3), content: fc.uint8Array() });
const segment = fc.oneof(
  text.map((value) => encodeURIComponent(value.slice(0, 200))),
  oneOf(words("% %00 %ff %2F %2e%2e .. ; ? * \\ resume cancelled review files done kinds more"), "", INHERITED),
);
const json = fc.dictionary(name, fc.oneof(text, fc.jsonValue({ maxDepth: 3, stringUnit: "binary" })), { maxKeys: 4 });
const jsonText = fc.oneof(
  json.map((value) => JSON.stringify(value)),
  fc.tuple(json, fc.nat(40)).map(([value, end]) => JSON.stringify(value).slice(0, end)),
  fc
    .tuple(oneOf(FIELDS), oneOf(words('1e999 -0 1e-999 1e1000000000 "\\ud800" [[[]]] {"__proto__":1}')))
    .map(([key, value]) => `{"${key}":${value}}`),
);
const entries = (value) => fc.array(fc.tuple(name, value), { maxLength: 4 });
const manner = fc.record({
  "accept-language": oneOf("en-US", "de-DE"),
  accept: oneOf("text/html", "application/json"),
});

/** Bodies for the form on `page`, with its hidden inputs, so that they get past the door. */
function bodiesFor(page) {
  const hidden = page.findAll("input[type=hidden]").map((input) => [input.attrs.name, input.attrs.value]);
  return fc.oneof(
    { arbitrary: entries(text).map((given) => urlencoded([...given, ...hidden])), weight: 3 },
    entries(fc.oneof(text, file)).map((given) => multipart([...given, ...hidden])),
    { arbitrary: jsonText.map((body) => ({ type: "application/json", body })), weight: 2 },
  );
}

/** Sends each request and reads the page that it leads to. Gives the statuses that were seen. */
async function survive(browser, requests, count) {
  const statuses = new Set();
  for (const [url, headers, content] of sample(requests, count)) {
    const post = content && {
      method: "POST",
      body: content.body,
      headers: { ...headers, "content-type": content.type },
    };
    const { status } = await browser.request(url, post ?? { headers });
    assert.ok(status < 500, `${status} for ${url} ${JSON.stringify([headers, String(content?.body).slice(0, 1500)])}`);
    statuses.add(status);
  }
  return statuses;
}

describeOnEachDatabase("Random input to a real server", function (newDatabase) {
  this.timeout(300_000);
  const count = Number(process.env.AWNING_FUZZ_RUNS ?? 250);

  it("in names, numbers, dates, files, JSON and paths gets an answer, and never a 500", () =>
    withSite({ database: newDatabase(), nodes: 1 }, async (site) => {
      const browser = new Browser(site);
      const [form, step] = [await browser.request("/kinds"), await browser.request("/survey")];
      const run = step.url.replace(/\/kinds$/, "");
      const steps = oneOf(words("kinds kinds kinds more review").map((page) => `${run}/${page}`));
      const roots = oneOf("", "/kinds", "/kinds/1", "/survey", "/survey/resume", "/_awning", run, `${run}/files`);
      const query = entries(text.map((value) => value.slice(0, 200))).map((given) => urlencoded(given).body);
      const urls = fc
        .tuple(roots, joined(segment, 2, "/"), query)
        .map(([root, path, search]) => `${root}/${path}?${search}`);

      const targets = [
        [fc.tuple(oneOf("/kinds"), manner, bodiesFor(form)), [200, 400, 422]],
        [fc.tuple(steps, manner, bodiesFor(step)), [200, 400, 422]],
        [fc.tuple(urls, manner, fc.option(bodiesFor(form), { freq: 2 })), [200, 400, 404]],
      ];
      for (const [requests, expected] of targets) {
        const statuses = await survive(browser, requests, count);
        for (const status of expected) assert.ok(statuses.has(status), `No request was answered with ${status}.`);
      }
      assert.doesNotMatch(site.log, /"level":50/);
    }));
});
