import { AwningError } from "../../support/errors.js";
import type { Engine } from "../engine.js";

/** Refuses a database that would turn away some people's text, or give dates back in a form that pg misreads. */
export async function checkSettings(engine: Engine): Promise<void> {
  const sql = "select current_setting('server_encoding') as encoding, current_setting('DateStyle') as dates";
  const { rows } = await engine.run({ sql, parameters: [], reads: true });
  const { encoding, dates } = rows[0] as { encoding: string; dates: string };
  // SQL_ASCII converts nothing, so UTF-8 comes back as it was sent.
  if (encoding !== "UTF8" && encoding !== "SQL_ASCII") {
    throw new AwningError("AWN_BAD_SETTING", `The database's encoding is ${encoding}, which cannot hold every text.`, {
      fix: "Create it with: createdb --encoding=UTF8 --template=template0",
    });
  }
  if (!dates.startsWith("ISO")) {
    throw new AwningError("AWN_BAD_SETTING", `The database's DateStyle is "${dates}", so dates would be misread.`, {
      fix: "Run: alter role current_user set datestyle = iso",
    });
  }
}
