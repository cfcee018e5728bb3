import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fc from "fast-check";
import { assertStatus } from "./browser.js";
import { PRIVATE } from "./site.js";

/** Another value of AWNING_SEED tries other faults. */
const SEED = Number(process.env.AWNING_SEED ?? 6);

export const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: SEED, numRuns, unbiased: true });

/** What `count` people will answer to the permit wizard. Every tenth map is more than one chunk of a stored file. */
export function applications(count) {
  const choices = fc.record({
    kind: fc.constantFrom("person", "company"),
    guests: fc.integer({ min: 1, max: 150 }),
    stewards: fc.integer({ min: 1, max: 3 }),
    day: fc.integer({ min: 10, max: 28 }),
    bytes: fc.uint8Array({ minLength: 1, maxLength: 50 }),
  });
  return sample(choices, count).map(({ kind, guests, stewards, day, bytes }, index) => {
    const text = (what) => `${PRIVATE} ${what} ${index} <ü&🎪>`;
    const names = Array.from({ length: stewards }, (_, item) => ({ stewardName: text(`steward ${item} of`) }));
    return {
      ...{ name: text("name"), pin: text("pin"), kind, guests, day: `2031-03-${day}` },
      map: { name: `${PRIVATE}-${index}.bin`, content: Buffer.alloc(index % 10 ? 2000 : 300_000, bytes) },
      ...(kind === "company" && { companyName: text("company") }),
      ...(guests > 50 && { stewards: names }),
    };
  });
}

/** Each post of an application: the page that it is made from, its button and its values. */
export function postsOf({ name, pin, kind, companyName, day, guests, map, stewards = [] }) {
  return [
    ["applicant", "next", { name, pin, kind }],
    ...(companyName ? [["company", "next", { companyName }]] : []),
    ["party", "next", { day, guests, map }],
    ...stewards.map((steward) => ["stewards", steward === stewards.at(-1) ? "next" : "add", steward]),
    ["review", "finish", {}],
  ];
}

/** No step is ever answered again, so one that was acknowledged and then lost leads to the wrong page. */
export async function makePosts(start, posts) {
  let page = start;
  for (const [step, button, values] of posts) {
    assert.equal(assertStatus(page, 200).url.split(/[/?]/)[3], step);
    page = await page.submit(button, values);
  }
  if (posts.at(-1)?.[1] === "finish") assert.match(page.url, /\/done$/, page.text);
  return assertStatus(page, 200);
}

export async function apply(browser, application) {
  return makePosts(await browser.request("/permit"), postsOf(application));
}

/** Each application, and nothing else, was submitted once, with exactly its answers, password and file. */
export async function assertSubmittedOnce(site, expected) {
  const byName = (a, b) => a.name.localeCompare(b.name);
  const submitted = (await site.rows("awning_submissions")).map(({ answers }) => {
    const { map, ...others } = JSON.parse(answers);
    return { ...others, map: [map.name, map.size] };
  });
  const given = expected.map((application) => {
    const answers = { ...application, map: [application.map.name, application.map.content.length] };
    delete answers.pin;
    return answers;
  });
  assert.deepEqual(submitted.sort(byName), given.sort(byName));

  const finished = (await site.rows("ledger")).filter(({ detail }) => detail.startsWith(PRIVATE));
  const digestOf = ({ content }) => createHash("sha256").update(content).digest("hex");
  const entries = expected.map(({ name, pin, map }) => ({ name, detail: `${pin} ${digestOf(map)}` }));
  assert.deepEqual(finished.map((row) => ({ ...row })).sort(byName), entries.sort(byName));
}

/** What `count` people will answer to the poll. */
export const votes = (count, length = 1) =>
  Array.from({ length: count }, (_, index) => ({ name: `${PRIVATE} ${index}`, view: PRIVATE.repeat(length) }));

export const postsOfVote = ({ name, view }) => [
  ["voter", "next", { name }],
  ["opinion", "finish", { view }],
];

export async function assertVotedOnce(site, expected) {
  const stored = (await site.rows("awning_submissions")).map(({ answers }) => answers);
  assert.deepEqual(stored.sort(), expected.map((vote) => JSON.stringify(vote)).sort());
}

export async function writeNote(browser, text, attachment) {
  const form = assertStatus(await browser.request("/note"), 200);
  return assertStatus(await form.submit("save", attachment ? { text, attachment } : { text }), 200);
}

/** A note is two rows. Each of these, and no other, has both, once. */
export async function assertNotedOnce(site, texts) {
  const rows = (await site.rows("ledger")).filter(({ detail }) => !detail.startsWith(PRIVATE));
  const expected = texts.flatMap((text) => [`${text} begun`, `${text} ended`]);
  assert.deepEqual(rows.map(({ name, detail }) => `${name} ${detail}`).sort(), expected.sort());
}

/** The store holds `count` files, each with all its bytes, and no bytes besides. */
export async function assertWholeFiles(site, count) {
  const [files, chunks] = [await site.rows("awning_files"), await site.rows("awning_file_chunks")];
  const sizes = {};
  for (const chunk of chunks) sizes[chunk.file_id] = (sizes[chunk.file_id] ?? 0) + chunk.bytes.length;
  assert.deepEqual(sizes, Object.fromEntries(files.map(({ id, size }) => [id, size])));
  assert.equal(files.length, count);
}
