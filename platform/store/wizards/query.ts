import type { QueryResult } from "kysely";
import { CompiledQuery } from "../kysely.js";
import type { Store } from "../store.js";

export type Query<Row> = (store: Store, ...parameters: unknown[]) => Promise<QueryResult<Row>>;

/** A statement with `?` for each parameter. Building one with Kysely on every request costs more than running it. */
export function query<Row = never>(text: string): Query<Row> {
  let count = 0;
  const numbered = text.replaceAll("?", () => `$${++count}`);
  const compiled = { sqlite: CompiledQuery.raw(text), postgres: CompiledQuery.raw(numbered) };
  return (store, ...parameters) => store.db.executeQuery<Row>({ ...compiled[store.dialect], parameters });
}
