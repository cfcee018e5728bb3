import type { Context, ServiceScope } from "../actions/index.js";
import type { Db, ServiceStore } from "../store/store.js";
import type { Awaitable } from "../support/awaitable.js";
import type { Config } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { Log } from "../support/log.js";
import type { ServiceMap } from "../support/services.js";
import { didYouMean } from "../support/suggestion.js";

export interface ServiceSetup {
  /** Joins the transaction of the request that calls the service. */
  readonly db: Db;
  readonly store: ServiceStore;
  readonly config: Config;
  readonly services: ServiceMap;
  readonly log: Log;
}

interface CommonService<T> {
  readonly name: string;
  /** Services to create first. List those with an async `create` that this one's `create` uses. */
  readonly needs?: readonly string[];
  /** Runs when its scope ends, before the services that it used are closed. */
  close?(instance: T): unknown;
}

export interface ApplicationService<T> extends CommonService<T> {
  readonly scope?: "application";
  create(setup: ServiceSetup): Awaitable<T>;
  /** Runs once the application is listening. */
  ready?(instance: T, details: { readonly url: string }): unknown;
}

/** Created when a request first uses it. */
export interface RequestService<T> extends CommonService<T> {
  readonly scope: "request";
  create(setup: ServiceSetup & { readonly context: Context }): T;
}

export type Service = ApplicationService<unknown> | RequestService<unknown>;

export interface DeclaredService {
  readonly extension: Service;
  readonly file: string;
  /** It is left out when the services are listed, so an application finds only its own there. */
  readonly isBuiltIn?: boolean;
}

/** Creates the application's services, and gives each request its own of those whose scope is `request`. */
export class ServiceContainer {
  readonly services: ServiceMap;
  readonly #declared: readonly DeclaredService[];
  readonly #setup: ServiceSetup;
  readonly #instances: Instances;
  readonly #perRequest: readonly DeclaredService[];
  readonly #sharedScope: ServiceScope;

  /** It fills `setup.services`. */
  constructor(declared: readonly DeclaredService[], setup: ServiceSetup) {
    this.services = setup.services;
    this.#sharedScope = { services: this.services };
    this.#declared = declared;
    this.#setup = setup;
    this.#perRequest = declared.filter(({ extension }) => extension.scope === "request");
    this.#instances = new Instances(({ extension, file }) => {
      if (extension.scope !== "request") return extension.create({ ...setup });
      const what = `The service "${extension.name}" belongs to a request, but was used outside one.`;
      throw new AwningError("AWN_SERVICE_FAILED", what, { file, fix: "Pass it as an argument, or change a scope." });
    });
    defineGetters(this.services, declared, this.#instances);
  }

  async start(): Promise<void> {
    // Async services start first, so that a service which uses one rarely has to list it under `needs`.
    const isAsync = ({ extension }: DeclaredService): number =>
      Number(extension.create.constructor.name === "AsyncFunction");
    for (const declared of this.#declared.toSorted((a, b) => isAsync(b) - isAsync(a))) await this.#start(declared, []);
  }

  async announce(url: string): Promise<void> {
    for (const [{ extension }, instance] of this.#instances.made) {
      if (extension.scope !== "request") await extension.ready?.(instance, { url });
    }
  }

  openScope(context: () => Context): ServiceScope {
    if (!this.#perRequest.length) return this.#sharedScope;
    const services = Object.create(this.services) as ServiceMap;
    const instances = new Instances(({ extension }) =>
      extension.create({ ...this.#setup, services, context: context() }),
    );
    defineGetters(services, this.#perRequest, instances);
    return { services, close: () => instances.close(this.#setup.log) };
  }

  close(): Promise<void> {
    return this.#instances.close(this.#setup.log);
  }

  async #start(declared: DeclaredService, trail: readonly DeclaredService[]): Promise<void> {
    const { extension, file } = declared;
    refuseCycle(trail, declared);
    for (const name of extension.needs ?? []) await this.#start(this.#named(name, file), [...trail, declared]);
    try {
      if (extension.scope !== "request") await this.#instances.settle(declared);
    } catch (error) {
      if (error instanceof AwningError) throw error;
      const what = `The service "${extension.name}" could not be created: ${reasonOf(error)}`;
      throw new AwningError("AWN_SERVICE_FAILED", what, { file, cause: error });
    }
  }

  #named(name: string, file: string): DeclaredService {
    const found = this.#declared.find(({ extension }) => extension.name === name);
    if (found) return found;
    const fix = didYouMean(
      name,
      this.#declared.map(({ extension }) => extension.name),
    );
    throw new AwningError("AWN_UNKNOWN_EXTENSION", `There is no service "${name}".`, { file, fix });
  }
}

function defineGetters(services: object, declared: readonly DeclaredService[], instances: Instances): void {
  for (const each of declared) {
    const enumerable = each.extension.scope !== "request" && !each.isBuiltIn;
    Object.defineProperty(services, each.extension.name, { get: () => instances.get(each), enumerable });
  }
}

/** The instances of one scope. Each is created when it is first asked for. */
class Instances {
  /** In the order in which they became ready, so each comes after those that it used. */
  readonly made = new Map<DeclaredService, unknown>();
  readonly #making: DeclaredService[] = [];

  constructor(private readonly create: (declared: DeclaredService) => unknown) {}

  get(declared: DeclaredService): unknown {
    if (this.made.has(declared)) return this.made.get(declared);
    this.#enter(declared);
    try {
      const instance = this.create(declared);
      const isPending = typeof (instance as Partial<PromiseLike<unknown>> | null)?.then === "function";
      if (isPending) throw usedTooEarly(declared, this.#making.at(-2), Promise.resolve(instance));
      this.made.set(declared, instance);
      return instance;
    } finally {
      this.#making.pop();
    }
  }

  /** As `get`, but waits for a `create` that is async. */
  async settle(declared: DeclaredService): Promise<void> {
    if (this.made.has(declared)) return;
    this.#enter(declared);
    this.made.set(declared, await this.create(declared));
    this.#making.pop();
  }

  async close(log: Log): Promise<void> {
    for (const [{ extension }, instance] of [...this.made].reverse()) {
      try {
        await extension.close?.(instance);
      } catch (error) {
        log.error({ service: extension.name, err: error }, "A service failed to close");
      }
    }
  }

  #enter(declared: DeclaredService): void {
    refuseCycle(this.#making, declared);
    this.#making.push(declared);
  }
}

function refuseCycle(trail: readonly DeclaredService[], next: DeclaredService): void {
  if (!trail.includes(next)) return;
  const circle = [...trail.slice(trail.indexOf(next)), next].map(({ extension }) => extension.name).join(" → ");
  throw new AwningError("AWN_SERVICE_CYCLE", `These services form a cycle: ${circle}.`, { file: next.file });
}

function usedTooEarly(
  used: DeclaredService,
  user: DeclaredService | undefined,
  pending: Promise<unknown>,
): AwningError {
  pending.catch(() => undefined);
  const { name, scope } = used.extension;
  const fix =
    scope === "request" ? "Make its create synchronous." : `Add needs: ["${name}"] to the service that uses it.`;
  const what = `The service "${name}" was used before its async create had ended.`;
  return new AwningError("AWN_SERVICE_FAILED", what, { file: (user ?? used).file, fix });
}
