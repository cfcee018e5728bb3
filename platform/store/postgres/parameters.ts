// Makes PostgreSQL take the parameters that SQLite takes.
import type pg from "pg";

/** By the id of each integer type, and of its array: the bits that it holds. */
const INTEGER_BITS = new Map([
  [21, 16],
  [23, 32],
  [20, 64],
]);
const ARRAY_BITS = new Map([
  [1005, 16],
  [1007, 32],
  [1016, 64],
]);

const PLACEHOLDERS =
  /\b[eE]'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\/|(?<![\w$])(?:\$([A-Za-z_]\w*|)\$[^]*?\$\1\$|\$(\d+))/g;

/** An error from inside pg could not be told from a lost connection, so values that may fail are converted here. */
export function bindable(value: unknown, index: number): unknown {
  if (typeof value === "function" || typeof value === "symbol") {
    throw new TypeError(`Parameter ${index + 1} of the query is a ${typeof value}, which PostgreSQL cannot store.`);
  }
  if (Array.isArray(value)) return value.map((item) => bindable(item, index));
  const isJson = typeof value === "object" && value !== null && !ArrayBuffer.isView(value) && !(value instanceof Date);
  return isJson ? JSON.stringify(value) : value;
}

/** Whether this is a whole number, or the digits of one, that does not fit in so many bits. */
export function overflows(value: unknown, bits = 16): boolean {
  if (Array.isArray(value)) return value.some((item) => overflows(item, bits));
  const isDigits = typeof value === "string" && /^[+-]?\d{5,1000}$/.test(value);
  if (!isDigits && typeof value !== "bigint" && !Number.isInteger(value)) return false;
  const integer = BigInt(value as string | number | bigint);
  return BigInt.asIntN(bits, integer) !== integer;
}

/**
 * PostgreSQL gives `$1` in `id = $1` the type of the column, and fails when the value is too large for that. With a
 * cast the comparison is simply false. `types` are those that it inferred: a cast would break a comparison with text.
 */
export function widenIntegers(sql: string, values: readonly unknown[], types: readonly number[]): string {
  const casts = types.map((type, index) => {
    const bits = INTEGER_BITS.get(type) ?? ARRAY_BITS.get(type);
    if (!bits || !overflows(values[index], bits)) return undefined;
    return `${overflows(values[index], 64) ? "numeric" : "bigint"}${ARRAY_BITS.has(type) ? "[]" : ""}`;
  });
  if (!casts.some(Boolean)) return sql;
  return sql.replace(PLACEHOLDERS, (text, _tag, number: string | undefined) => {
    const cast = casts[Number(number) - 1];
    return cast ? `(${text}::${cast})` : text;
  });
}

/** Asks the server which type it infers for each parameter. The statement is parsed, and not run. */
export function inferTypes(client: pg.ClientBase, text: string, timeout: number): Promise<number[]> {
  return new Promise((resolve, reject) => {
    let types: number[] = [];
    const onTypes = ({ dataTypeIDs }: { dataTypeIDs: number[] }): void => void (types = dataTypeIDs);
    // pg's interface for a query of one's own, as pg-cursor uses it. pg wraps `callback` to clear its timer.
    const query = {
      query_timeout: timeout,
      callback: (error?: Error): void => (error ? reject(error) : resolve(types)),
      submit(connection: pg.Connection): void {
        connection.once("parameterDescription", onTypes);
        connection.parse({ name: "", text, types: [] }, true);
        connection.describe({ type: "S", name: "" }, true);
        connection.sync();
      },
      handleRowDescription(): void {},
      handleReadyForQuery: (): void => query.callback(),
      handleError(error: Error, connection: pg.Connection): void {
        connection.off("parameterDescription", onTypes);
        query.callback(error);
      },
    };
    client.query(query);
  });
}
