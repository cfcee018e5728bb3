import type {
  CompiledQuery,
  DatabaseConnection,
  Dialect as KyselyDialect,
  Driver,
  QueryResult,
  TransactionSettings,
} from "kysely";
import {
  DefaultQueryExecutor,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "./kysely.js";
import type { Run } from "./pacing.js";
import type { Scopes } from "./scopes.js";
import { statementOf } from "./statement.js";
import type { Db, Dialect } from "./store.js";
import { Transaction, type Scope } from "./transaction.js";

const PARTS = {
  sqlite: { Adapter: SqliteAdapter, Compiler: SqliteQueryCompiler, Introspector: SqliteIntrospector },
  postgres: { Adapter: PostgresAdapter, Compiler: PostgresQueryCompiler, Introspector: PostgresIntrospector },
};

type Execute = <R>(scope: Scope, query: CompiledQuery) => Promise<QueryResult<R>>;

/** What Kysely takes for a connection: the caller's scope, or the transaction that Kysely has begun inside it. */
class ScopeConnection implements DatabaseConnection {
  readonly #outer: Scope;
  readonly #execute: Execute;
  transaction: Transaction | undefined;

  constructor(outer: Scope, execute: Execute) {
    this.#execute = execute;
    this.#outer = outer;
  }

  get scope(): Scope {
    return this.transaction ?? this.#outer;
  }

  begin(settings: TransactionSettings): void {
    this.transaction = new Transaction(this.#outer, settings);
  }

  executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    return this.#execute(this.scope, query);
  }

  async *streamQuery<R>(query: CompiledQuery, chunkSize = 100): AsyncIterableIterator<QueryResult<R>> {
    if (!Number.isInteger(chunkSize) || chunkSize < 1) throw new RangeError("A chunk size is a whole number above 0.");
    const statement = statementOf(query);
    if (statement.reads) yield* this.scope.stream(statement, chunkSize) as AsyncIterable<QueryResult<R>>;
    else yield await this.executeQuery<R>(query);
  }
}

function createDriver(connect: () => ScopeConnection): Driver {
  const savepointCommand = (command: string) => async (connection: ScopeConnection, name: string) => {
    await connection.scope.run({ sql: `${command} "${name.replaceAll('"', '""')}"`, parameters: [], reads: false });
  };
  return {
    acquireConnection: async () => connect(),
    beginTransaction: async (connection: ScopeConnection, settings) => connection.begin(settings),
    commitTransaction: async (connection: ScopeConnection) => connection.transaction?.commit(),
    rollbackTransaction: async (connection: ScopeConnection) => connection.transaction?.rollback(),
    savepoint: savepointCommand("savepoint"),
    rollbackToSavepoint: savepointCommand("rollback to savepoint"),
    releaseSavepoint: savepointCommand("release savepoint"),
    // The store opens, lends and closes the real connections.
    async init() {},
    async releaseConnection() {},
    async destroy() {},
  };
}

/** A Kysely whose statements join the transaction of whoever runs them. */
export function createDb(name: Dialect, scopes: Scopes, run: Run): Db {
  const { Adapter, Compiler, Introspector } = PARTS[name];
  const execute = (async (scope, query) => run(scope, statementOf(query))) as Execute;
  const connect = (): ScopeConnection => new ScopeConnection(scopes.current, execute);
  const dialect: KyselyDialect = {
    createAdapter: () => new Adapter(),
    createQueryCompiler: () => new Compiler(),
    createIntrospector: (db) => new Introspector(db),
    createDriver: () => createDriver(connect),
  };

  /** Spares a plain query the promises of borrowing a connection. `withPlugin` goes back to the general executor. */
  class DirectExecutor extends DefaultQueryExecutor {
    override executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
      return execute(scopes.current, query);
    }
  }

  const executor = new DirectExecutor(new Compiler(), new Adapter(), {
    provideConnection(consumer) {
      // Inside db.transaction(), `db` and every service then join that transaction, as its own `trx` does.
      const connection = connect();
      return scopes.within(connection, () => consumer(connection));
    },
  });
  return new Kysely({ config: { dialect }, dialect, driver: dialect.createDriver(), executor });
}
