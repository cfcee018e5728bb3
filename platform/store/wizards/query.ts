import { CompiledQuery, type QueryResult } from "kysely";
import type { Store } from "../store.js";

export type Query<Row> = (store: Store, ...parameters: unknown[]) => Promise<QueryResult<Row>>;

/** A statement with `?` for each parameter. Building one with Kysely on every request costs more than running it. */
export function query<Row = never>(text: string): Query<Row> {
  let count = 0;
  const texts = { sqlite: text, postgres: text.replaceAll("?", () => `$${++count}`) };
  return (store, ...parameters) => store.db.executeQuery<Row>(CompiledQuery.raw(texts[store.dialect], parameters));
}
