export const PERMIT = String.raw`title: Apply for a street party permit
steps:
  applicant:
    title: Who is applying?
    fields:
      name: { type: string, required: true, maxLength: 80 }
      kind: { type: enum, values: [person, company], required: true }
  company:
    when: kind == "company"
    fields:
      companyNumber: { type: string, required: true, mask: '\d{8}' }
  party:
    fields:
      day: { type: date, required: true }
      guests: { type: integer, required: true, min: 1 }
      map: { type: file }
  tooBig:
    when: guests > 500
    title: This needs an events licence
    end: true
  stewards:
    when: guests > 50
    repeat: { min: 1, max: 3 }
    fields:
      stewardName: { type: string, required: true }
review: true
finish: store
`;

export const SMALL_PARTY = { name: "Ada", kind: "person", day: "2026-03-01", guests: 20 };

export const fileOf = (name, content = `The content of ${name}`) => ({ name, type: "text/plain", content });

/** The last part of a page's path: a step's name, `review`, `done` and so on. */
export const pageOf = ({ url }) => url.split("?")[0].split("/").at(-1);

const BELOW_RUN = /(?<=\/[\w-]{53}\/).*|[^/]*$/;

/** Like `pageOf`, but in a loop it is the whole address, such as `sites/0/siteAbout`. */
export const addressOf = ({ url }) => BELOW_RUN.exec(url.split("?")[0])[0];

/** The URL of another page of the same run. */
export const beside = ({ url }, page) => url.replace(BELOW_RUN, page);

export const errorsOf = (page) => page.errors.map(({ field }) => field);

/** What a review shows, by field. */
export function reviewed(page) {
  return page.findAll(".wizard-answers [data-field]").map((row) => {
    return [row.getAttribute("data-field"), row.querySelector("dd").text.trim().replace(/\s+/g, " ")];
  });
}

export async function submitted(client, wizard = "permit") {
  const all = client.app.runtime.store.db.selectFrom("awning_submissions").where("wizard", "=", wizard);
  const rows = await all.select("answers").orderBy("finished_at").orderBy("id").execute();
  return rows.map(({ answers }) => JSON.parse(answers));
}

export const rowsOf = (client, table) => client.app.runtime.store.db.selectFrom(table).selectAll().execute();

/** Runs `work` as if this many milliseconds had passed. */
export async function later(milliseconds, work) {
  const { now } = Date;
  Date.now = () => now() + milliseconds;
  try {
    return await work();
  } finally {
    Date.now = now;
  }
}
