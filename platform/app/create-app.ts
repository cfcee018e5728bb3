import { createDispatcher, Keys, type Observation, type Runtime } from "../actions/index.js";
import type { Config } from "../support/config.js";
import { createHandler, type Handler } from "../http/handler.js";
import { listen } from "../http/server.js";
import type { Log } from "../support/log.js";
import { AwningError } from "../support/errors.js";
import type { ServiceMap } from "../support/services.js";
import { openStore } from "../store/open.js";
import { didYouMean } from "../support/suggestion.js";
import { createLog } from "./create-log.js";
import { createRuntime } from "./create-runtime.js";
import { findMigrations } from "./loading/migrations.js";
import { loadProject, type Project, type ProjectOptions } from "./project.js";
import { repeat } from "./repeat.js";
import { loadSecrets } from "./secrets.js";
import { ServiceContainer } from "./services/container.js";
import type { Declared } from "./services/instances.js";
import { startWizards } from "./wizards.js";

export interface AppOptions extends ProjectOptions {
  /** Instances that stand in for the services of these names. */
  readonly services?: Readonly<Record<string, unknown>> | undefined;
  readonly log?: Log | undefined;
  /**
   * @internal False keeps `listen` from running the services' `ready` hooks, which one worker of many does. A string is
   * the origin to give them, for an application behind `awning dev`.
   */
  readonly announce?: boolean | string;
}

export interface App {
  /** Node middleware. It may be mounted under a path. */
  readonly handler: Handler;
  readonly config: Config;
  readonly services: ServiceMap;
  /** The port and host default to `PORT` and `HOST`, and then to 3000 and 127.0.0.1. Port 0 takes a free one. */
  listen(port?: number, host?: string): Promise<{ readonly url: string; readonly port: number }>;
  /** The JSON Schema of a JSON body for an action, given by its name or URL. */
  jsonSchema(action: string, event?: string): Record<string, unknown>;
  /** Lets the requests in flight finish, then closes the services and the database. */
  close(): Promise<void>;
  /** @internal */
  observe(listener: (observation: Observation) => void): () => void;
  /** @internal */
  readonly runtime: Runtime;
}

type Closer = () => Promise<unknown>;

const SWEEP_PAUSE = 5 * 60 * 1000;

export async function createApp(options: AppOptions): Promise<App> {
  const closers: Closer[] = [];
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= (async () => {
      for (const closer of closers.toReversed()) await closer();
    })());
  try {
    return await assemble(options, closers, close, () => closing !== undefined);
  } catch (error) {
    await close();
    throw error;
  }
}

async function assemble(
  options: AppOptions,
  closers: Closer[],
  close: App["close"],
  isClosing: () => boolean,
): Promise<App> {
  const project = await loadProject(options, () => keys);
  const { config, registry, statics } = project;
  const migrations = await findMigrations(config.root);
  const secrets = loadSecrets(config);
  const keys = new Keys(secrets);
  const log = options.log ?? createLog(config);

  const store = await openStore({ database: config.database, durability: config.durability, log });
  closers.push(() => store.close());
  await store.migrate(migrations);

  const container = new ServiceContainer(servicesOf(project, options.services), { db: store.db, store, config, log });
  closers.push(() => container.close());
  await container.start();

  const observers = new Set<(observation: Observation) => void>();
  const runtime = await createRuntime(project, container, { log, store, keys, observers });
  closers.push(repeat("The sweep", SWEEP_PAUSE, log, () => store.sweep(Date.now())));
  closers.push(startWizards(project.wizards, runtime));

  const handler = await createHandler({
    config,
    log,
    secrets,
    statics,
    dispatcher: createDispatcher(runtime),
    middleware: registry.of("middleware").map(({ handle }) => handle),
    ready: async () =>
      !isClosing() &&
      store.ping().then(
        () => true,
        () => false,
      ),
  });

  return {
    handler,
    config,
    runtime,
    close,
    services: container.services,
    jsonSchema: (action, event) => project.routes.get(action).jsonSchema(event),
    async listen(port = Number(process.env.PORT || 3000), host = process.env.HOST || "127.0.0.1") {
      const server = await listen(handler, { port, host, limits: config.limits });
      closers.push(() => server.close());
      const url = server.url + config.basePath;
      const { announce = true } = options;
      const origin = typeof announce === "string" ? announce : (config.origin ?? server.url);
      if (announce) await container.announce(origin + config.basePath);
      return { url, port: server.port };
    },
    observe(listener) {
      observers.add(listener);
      return () => void observers.delete(listener);
    },
  };
}

function servicesOf({ registry }: Project, replacements: AppOptions["services"] = {}): Declared[] {
  const declared = new Map<string, Declared>(registry.entriesOf("service").map((entry) => [entry.name, entry]));
  for (const [name, instance] of Object.entries(replacements)) {
    const file = "createApp's services";
    if (!declared.has(name)) {
      const fix = didYouMean(name, declared.keys());
      throw new AwningError("AWN_UNKNOWN_EXTENSION", `There is no service "${name}" to replace.`, { file, fix });
    }
    declared.set(name, { extension: { name, create: () => instance }, file });
  }
  return [...declared.values()];
}
