import { service } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

/** Starts an application with a table of notes, and gives the `db` and `store` that its services get. */
export async function givenToServices(database) {
  let given;
  const create = ({ db, store }) => (given = { db, store });
  const files = {
    "migrations/001-notes.sql": "create table notes (text text primary key)",
    "extensions/probe.js": exporting(service({ name: "probe", create })),
  };
  await appWith(files, { config: { database, durability: "normal" } });
  return given;
}
