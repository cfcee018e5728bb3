// Kysely on top of the store's own connections and transactions.
import {
  type BinaryOperationNode,
  type CompiledQuery,
  type ConnectionBuilder,
  type DatabaseConnection,
  DefaultConnectionProvider,
  DefaultQueryExecutor,
  type Dialect as KyselyDialect,
  type Driver,
  Kysely,
  type KyselyPlugin,
  type KyselyProps,
  OperatorNode,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  PrimitiveValueListNode,
  type QueryExecutor,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type TransactionSettings,
  ValueListNode,
  WithSchemaPlugin,
} from "kysely";
import type { Scopes } from "./scopes.js";
import { command, statementOf } from "./statement.js";
import type { Db, Dialect } from "./store.js";
import { Transaction, type TransactionScope } from "./transaction.js";

/** SQLite takes `in ()` as false, where PostgreSQL has a syntax error. */
class PostgresCompiler extends PostgresQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { operator, rightOperand: list } = node;
    const name = OperatorNode.is(operator) ? operator.operator : undefined;
    const isEmpty = (PrimitiveValueListNode.is(list) || ValueListNode.is(list)) && list.values.length === 0;
    if (isEmpty && (name === "in" || name === "not in")) this.append(name === "in" ? "false" : "true");
    else super.visitBinaryOperation(node);
  }
}

const PARTS = {
  sqlite: { Adapter: SqliteAdapter, Compiler: SqliteQueryCompiler, Introspector: SqliteIntrospector },
  postgres: { Adapter: PostgresAdapter, Compiler: PostgresCompiler, Introspector: PostgresIntrospector },
};

/** What Kysely takes for a connection: the caller's scope, or the transaction that Kysely has begun inside it. */
class ScopeConnection implements DatabaseConnection {
  readonly #outer: TransactionScope;
  transaction: Transaction | undefined;

  constructor(outer: TransactionScope) {
    this.#outer = outer;
  }

  get scope(): TransactionScope {
    return this.transaction ?? this.#outer;
  }

  begin(settings: TransactionSettings): void {
    this.transaction = new Transaction(this.#outer, settings);
  }

  async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    return (await this.scope.run(statementOf(query))) as QueryResult<R>;
  }

  async *streamQuery<R>(query: CompiledQuery, chunkSize = 100): AsyncIterableIterator<QueryResult<R>> {
    if (!Number.isInteger(chunkSize) || chunkSize < 1) throw new RangeError("A chunk size is a whole number above 0.");
    const statement = statementOf(query);
    if (statement.reads) yield* this.scope.stream(statement, chunkSize) as AsyncIterable<QueryResult<R>>;
    else yield await this.executeQuery<R>(query);
  }
}

function createDriver(scopes: Scopes): Driver {
  const savepointCommand = (words: string) => async (connection: ScopeConnection, name: string) => {
    await connection.scope.run(command(`${words} "${name.replaceAll('"', '""')}"`));
  };
  return {
    acquireConnection: async () => new ScopeConnection(scopes.current),
    beginTransaction: async (connection: ScopeConnection, settings) => connection.begin(settings),
    commitTransaction: async (connection: ScopeConnection) => connection.transaction?.commit(),
    rollbackTransaction: async (connection: ScopeConnection) => connection.transaction?.rollback(),
    savepoint: savepointCommand("savepoint"),
    rollbackToSavepoint: savepointCommand("rollback to savepoint"),
    releaseSavepoint: savepointCommand("release savepoint"),
    // The store opens and closes the real connections.
    async init() {},
    async releaseConnection() {},
    async destroy() {},
  };
}

/**
 * Kysely asks for a connection in the same way for one query as for `connection()`, so only a subclass can tell when
 * to pin one. The `with…` methods are overridden to give this class again.
 */
class ScopedKysely<Tables> extends Kysely<Tables> {
  readonly #props: KyselyProps;
  readonly #scopes: Scopes;
  readonly #pinned: TransactionScope | undefined;

  constructor(props: KyselyProps, scopes: Scopes, pinned?: TransactionScope) {
    const executor = props.executor.withConnectionProvider({
      provideConnection(consumer) {
        // Inside db.transaction(), `db` and every service then join that transaction, as its own `trx` does.
        const connection = new ScopeConnection(scopeOf(scopes.current, pinned));
        return scopes.within(connection, () => consumer(connection));
      },
    });
    super({ ...props, executor });
    this.#props = props;
    this.#scopes = scopes;
    this.#pinned = pinned;
  }

  override connection(): ConnectionBuilder<Tables> {
    const scopes = this.#scopes;
    const execute = <T>(work: (db: Kysely<Tables>) => Promise<T>): Promise<T> =>
      scopes.pinned(scopeOf(scopes.current, this.#pinned), (scope) =>
        work(new ScopedKysely(this.#props, scopes, scope)),
      );
    return { execute } as ConnectionBuilder<Tables>;
  }

  override withPlugin(plugin: KyselyPlugin): Kysely<Tables> {
    return this.#with(this.#props.executor.withPlugin(plugin));
  }

  override withoutPlugins(): Kysely<Tables> {
    return this.#with(this.#props.executor.withoutPlugins());
  }

  override withSchema(schema: string): Kysely<Tables> {
    return this.#with(this.#props.executor.withPluginAtFront(new WithSchemaPlugin(schema)));
  }

  override withTables<More extends Record<string, Record<string, unknown>>>(): Kysely<Tables & More> {
    return this.#with(this.#props.executor);
  }

  #with<T>(executor: QueryExecutor): Kysely<T> {
    return new ScopedKysely({ ...this.#props, executor }, this.#scopes, this.#pinned);
  }
}

/** The caller's scope, unless that lies outside the connection that is pinned. */
function scopeOf(current: TransactionScope, pinned: TransactionScope | undefined): TransactionScope {
  if (!pinned) return current;
  for (let scope: TransactionScope | undefined = current; scope; scope = scope.outer) {
    if (scope === pinned) return current;
  }
  return pinned;
}

/** A Kysely whose statements join the transaction of whoever runs them. */
export function createDb(name: Dialect, scopes: Scopes): Db {
  const { Adapter, Compiler, Introspector } = PARTS[name];
  const driver = createDriver(scopes);
  const dialect: KyselyDialect = {
    createAdapter: () => new Adapter(),
    createQueryCompiler: () => new Compiler(),
    createIntrospector: (db) => new Introspector(db),
    createDriver: () => driver,
  };
  const executor = new DefaultQueryExecutor(new Compiler(), new Adapter(), new DefaultConnectionProvider(driver));
  return new ScopedKysely({ config: { dialect }, dialect, driver, executor }, scopes);
}
