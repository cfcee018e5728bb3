import type { QueryResult } from "kysely";
import { portable, statementOf } from "../statement.js";
import type { Store } from "../store.js";

export type PreparedQuery<Row> = (store: Store, ...parameters: unknown[]) => Promise<QueryResult<Row>>;

/** A statement with `?` for each parameter. Building one with Kysely on every request costs more than running it. */
export function query<Row = never>(text: string): PreparedQuery<Row> {
  let count = 0;
  const numbered = text.replaceAll("?", () => `$${++count}`);
  const { reads } = statementOf({ sql: text, parameters: [] });
  return (store, ...parameters) => {
    const sql = store.dialect === "sqlite" ? text : numbered;
    return store.run({ sql, parameters: parameters.map(portable), reads }) as Promise<QueryResult<Row>>;
  };
}
