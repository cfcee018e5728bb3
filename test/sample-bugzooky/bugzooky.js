import { fileURLToPath } from "node:url";
import { appWith } from "../support/app.js";

export const ROOT = fileURLToPath(new URL("../../sample-bugzooky", import.meta.url));

export const at = (name, query = "") => `/bugzooky/${name}.action${query}`;

export function logIn(client, username, password = username) {
  return client.submit(at("Login"), "login", { username, password });
}

/** A client of a new Bugzooky, in demo mode unless `params` says otherwise. */
export function openBugzooky(database, { params = { demo: true }, ...options } = {}) {
  return appWith({}, { root: ROOT, config: { database, params }, ...options });
}

/** Another browser on the same Bugzooky, logged in as one of the demo's people. */
export async function browserOf(client, username) {
  const other = client.another();
  await logIn(other, username);
  return other;
}

/** A client of a new Bugzooky, logged in as the demo's administrator. */
export async function asScooby(database, options) {
  const client = await openBugzooky(database, options);
  await logIn(client, "scooby");
  return client;
}

/** The list's rows as [id, description, component, priority, status, owner]. */
export function rowsOf(page) {
  return page.findAll("table.bugs tbody tr").map((row) => {
    const [, id, , ...others] = row.querySelectorAll("td").map(({ text }) => text.trim());
    return [Number(id), ...others.slice(0, -1)];
  });
}

export const idsOf = (page) => rowsOf(page).map(([id]) => id);
export const messagesOf = (page) => page.errors.map(({ message }) => message);
export const bugOf = async (client, id) => (await client.json(`/bugs/${id}`)).json.bug;

export async function addBug(client, bug) {
  return (await client.json("/bugs", { bug: { longDescription: "Nothing more is known of this one.", ...bug } })).json
    .bug;
}
