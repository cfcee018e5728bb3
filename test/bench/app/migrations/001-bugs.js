import { sql } from "awning";
import { BUGS_SQL } from "../../bugs.js";

export async function up(db) {
  await sql.raw(BUGS_SQL).execute(db);
}
