import type { Context, ServiceScope } from "../../actions/index.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import type { ServiceMap } from "../../support/services.js";
import { didYouMean } from "../../support/suggestion.js";
import { type Declared, Instances, refuseCycle } from "./instances.js";
import type { ServiceSetup } from "./service.js";

/** Creates the application's services, and gives each request its own of those whose scope is `request`. */
export class ServiceContainer {
  readonly services: ServiceMap = {} as ServiceMap;
  readonly #declared: readonly Declared[];
  readonly #setup: Omit<ServiceSetup, "services">;
  readonly #instances: Instances;
  readonly #perRequest: readonly Declared[];
  readonly #sharedScope: ServiceScope = { services: this.services };

  constructor(declared: readonly Declared[], setup: Omit<ServiceSetup, "services">) {
    this.#declared = declared;
    this.#setup = setup;
    this.#perRequest = declared.filter(({ extension }) => extension.scope === "request");
    this.#instances = new Instances(({ extension, file }) => {
      if (extension.scope !== "request") return extension.create({ ...setup, services: this.services });
      const what = `The service "${extension.name}" belongs to a request, but was used outside one.`;
      throw new AwningError("AWN_SERVICE_FAILED", what, { file, fix: "Pass it as an argument, or change a scope." });
    });
    defineGetters(this.services, declared, this.#instances);
  }

  async start(): Promise<void> {
    // An async service goes first where it can, so that most that use one need not say so.
    const isAsync = ({ extension }: Declared): number => Number(extension.create.constructor.name === "AsyncFunction");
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

  async #start(declared: Declared, trail: readonly Declared[]): Promise<void> {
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

  #named(name: string, file: string): Declared {
    const found = this.#declared.find(({ extension }) => extension.name === name);
    if (found) return found;
    const fix = didYouMean(
      name,
      this.#declared.map(({ extension }) => extension.name),
    );
    throw new AwningError("AWN_UNKNOWN_EXTENSION", `There is no service "${name}".`, { file, fix });
  }
}

function defineGetters(services: object, declared: readonly Declared[], instances: Instances): void {
  for (const each of declared) {
    const enumerable = each.extension.scope !== "request";
    Object.defineProperty(services, each.extension.name, { get: () => instances.get(each), enumerable });
  }
}
