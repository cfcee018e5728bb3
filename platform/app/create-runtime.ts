import { Formats } from "../forms/formats.js";
import type { Runtime } from "../actions/index.js";
import { assetVersions } from "../http/assets.js";
import { loadTranslators } from "../i18n/load.js";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import type { PopulationStrategy } from "../views/extension.js";
import type { Project } from "./project.js";
import type { ServiceContainer } from "./services/container.js";

type Opened = Pick<Runtime, "log" | "store" | "keys" | "observers">;

export async function createRuntime(project: Project, container: ServiceContainer, opened: Opened): Promise<Runtime> {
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
      folders,
      factories: registry.of("bundleFactory"),
      services,
      formatters: registry.of("formatter"),
    }),
    formats: new Formats(registry.of("formatter"), config.timeZone),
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
