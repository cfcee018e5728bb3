import { createDispatcher, Keys, type Observation, type Runtime } from "../actions/index.js";
import { Formats } from "../forms/formats.js";
import { assetVersions } from "../http/assets.js";
import { loadTranslators } from "../i18n/load.js";
import type { PopulationStrategy } from "../views/extension.js";
import type { Config } from "../support/config.js";
import { createHandler, type Handler } from "../http/handler.js";
import { listen } from "../http/server.js";
import type { Log } from "../support/log.js";
import { AwningError } from "../support/errors.js";
import type { ServiceMap } from "../support/services.js";
import { openStore } from "../store/open.js";
import { didYouMean } from "../support/suggestion.js";
import { BuiltIns } from "./built-in-services.js";
import { createLog } from "./create-log.js";
import { findMigrations } from "./loading/migrations.js";
import { announceMail, offersMail } from "./announce-mail.js";
import { mailPreview, PREVIEW_PATH } from "./mail-preview.js";
import { loadProject, type Project, type ProjectOptions } from "./project.js";
import { repeat } from "./repeat.js";
import { loadSecrets } from "./secrets.js";
import { type DeclaredService, ServiceContainer } from "./services.js";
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
  /** @internal False runs no job and no sweep, for a command that only needs the services. */
  readonly isServing?: boolean;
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
  /** @internal */
  readonly builtIns: BuiltIns;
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
  const secrets = loadSecrets(config);
  const keys = new Keys(secrets);
  const log = options.log ?? createLog(config);
  for (const warning of project.warnings) log.warn(warning);
  const migrations = await findMigrations(project.appFolders, (warning) => log.warn(warning));

  const store = await openStore({ database: config.database, durability: config.durability, log });
  closers.push(() => store.close());
  for (const sequence of migrations) await store.migrate(sequence);

  const services = {} as ServiceMap;
  const builtIns = new BuiltIns(project, { store, keys, log, services });
  const { runner, mailer } = builtIns;
  const declared = servicesOf(project, builtIns.declared, options.services);
  const container = new ServiceContainer(declared, { db: store.db, store, config, log, services });
  closers.push(() => container.close());
  await container.start();

  const observers = new Set<(observation: Observation) => void>();
  const queues = {
    offersMail: offersMail(project, mailer),
    addJob: runner.add.bind(runner),
    sendMail: mailer.send.bind(mailer),
  };
  const runtime = await createRuntime(project, container, { log, store, keys, observers, queues });
  builtIns.attach(runtime);
  if (options.isServing !== false) {
    announceMail(project, mailer);
    closers.push(repeat("The sweep", SWEEP_PAUSE, log, () => store.sweep(Date.now())));
    closers.push(startWizards(project.wizards, runtime, builtIns.submissions));
    runner.start();
    closers.push(() => runner.stop());
  }

  const previews = config.development ? [mailPreview(mailer.settings.folder, config.basePath + PREVIEW_PATH)] : [];
  const handler = await createHandler({
    config,
    log,
    secrets,
    statics,
    dispatcher: createDispatcher(runtime),
    middleware: [...previews, ...registry.of("middleware").map(({ handle }) => handle)],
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
    builtIns,
    close,
    services: container.services,
    jsonSchema: (action, event) => project.routes.get(action).jsonSchema(event),
    async listen(port = Number(process.env.PORT || 3000), host = process.env.HOST || "127.0.0.1") {
      const server = await listen(handler, { port, host, limits: config.limits });
      closers.push(() => server.close());
      const url = server.url + config.basePath;
      const { announce = true } = options;
      const origin = typeof announce === "string" ? announce : (config.origin ?? server.url);
      builtIns.site = origin + config.basePath;
      if (config.development && !mailer.settings.url)
        mailer.observers.add(() => log.info(`A mail was written. Read it at ${builtIns.site}${PREVIEW_PATH}`));
      if (announce) await container.announce(origin + config.basePath);
      return { url, port: server.port };
    },
    observe(listener) {
      observers.add(listener);
      return () => void observers.delete(listener);
    },
  };
}

function servicesOf(
  { registry }: Project,
  builtIns: readonly DeclaredService[],
  replacements: AppOptions["services"] = {},
): DeclaredService[] {
  // The application's own come last, and so replace the built-in ones of their names.
  const all: DeclaredService[] = [...builtIns, ...registry.entriesOf("service")];
  const declared = new Map(all.map((service) => [service.extension.name, service]));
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

type Opened = Pick<Runtime, "log" | "store" | "keys" | "observers" | "queues">;

async function createRuntime(project: Project, container: ServiceContainer, opened: Opened): Promise<Runtime> {
  const { config, registry, folders } = project;
  const { services } = container;
  return Object.freeze({
    ...opened,
    config,
    services,
    routes: project.routes,
    noAction: project.noAction,
    views: project.views,
    translators: await loadTranslators({
      ...config,
      locales: [...new Set([...config.locales, ...project.wizards.flatMap(({ locale }) => locale ?? [])])],
      folders,
      factories: registry.of("bundleFactory"),
      services,
      formatters: registry.of("formatter"),
    }),
    formats: new Formats(registry.of("formatter"), config.timeZone, project.types),
    population: populationOf(project),
    localePickers: registry.of("localePicker"),
    exceptionHandlers: new Map(registry.of("exceptionHandler").map((handler) => [handler.handles, handler])),
    contextFactories: registry.of("contextFactory"),
    openScope: container.openScope.bind(container),
    assetVersion: assetVersions(project.statics),
  });
}

function populationOf({ config, registry }: Project): PopulationStrategy {
  const entries = registry.entriesOf("populationStrategy");
  const [own, rival] = entries.filter(({ origin, replaces }) => origin !== "built-in" && !replaces.length);
  if (config.population === undefined && own && rival) {
    const what = `Both this and ${own.file} hold a population strategy.`;
    throw new AwningError("AWN_EXTENSION_CLASH", what, {
      file: rival.file,
      fix: 'Name one in the setting "population".',
    });
  }
  const name = config.population ?? own?.name ?? "typed-first";
  const chosen = entries.find((entry) => entry.name === name);
  if (chosen) return chosen.extension;
  const fix = didYouMean(
    name,
    entries.map((entry) => entry.name),
  );
  throw new AwningError("AWN_UNKNOWN_EXTENSION", `The setting "population" names "${name}", which does not exist.`, {
    fix,
  });
}
