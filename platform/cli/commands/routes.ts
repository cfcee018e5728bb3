import type { PreparedAction } from "../../actions/index.js";
import type { Project } from "../../app/project.js";
import type { Command } from "../command.js";
import { table } from "../output.js";
import { inspectProject } from "../project.js";

interface ListedRoute {
  readonly url: string;
  readonly name: string;
  readonly file: string;
  /** The files of packs that it is served in place of. */
  readonly replaces: readonly string[] | undefined;
  readonly view: string | null;
  /** Of a wizard. */
  readonly steps: readonly string[] | undefined;
  readonly events: readonly { name: string; methods: readonly string[]; default: boolean }[];
  /** Those that apply to it, outermost first. */
  readonly interceptors: Readonly<Record<string, readonly string[]>>;
}

const routes: Command = {
  usage: "routes [folder] [--json]",
  positionals: [0, 1],
  options: { json: { type: "boolean", help: "Print JSON, which also has each action's interceptors by stage." } },
  async run([root = "."], { json }) {
    const project = await inspectProject({ root });
    const list = project.routes.actions
      .map((action) => routeOf(action, project))
      .sort((a, b) => (a.url < b.url ? -1 : 1));
    if (json) return console.log(JSON.stringify(list, null, 2));
    if (list.length === 0) return console.log(`There is no action or wizard in ${project.config.root}.`);
    console.log(table([["URL", "NAME", "FILE", "VIEW", "EVENTS"], ...list.map(rowOf)]));
  },
};

export default routes;

function routeOf(action: PreparedAction, { wizards, replaced }: Project): ListedRoute {
  const { url, name, file, definition, events, defaultEvent } = action;
  const replaces = [...replaced].flatMap(([loser, winner]) =>
    winner === action && loser.file !== file ? loser.file : [],
  );
  const wizard = wizards.find((each) => each.name === name);
  const stages = Object.entries(action.stages).flatMap(([stage, { interceptors, before, after }]) => {
    const names = [...interceptors.map((each) => each.name), ...(before.length || after.length ? ["hooks"] : [])];
    return names.length ? [[stage, names] as const] : [];
  });
  return {
    url: wizard ? wizard.url || "/" : url,
    name,
    file,
    replaces: replaces.length ? replaces : undefined,
    view: definition.view ?? null,
    steps: wizard?.steps.map((step) => step.name),
    events: [...events.values()].map((event) => ({
      name: event.name,
      methods: event.methods,
      default: event === defaultEvent,
    })),
    interceptors: Object.fromEntries(stages),
  };
}

function rowOf(route: ListedRoute): string[] {
  const { url, name, replaces, view, steps, events } = route;
  const file = replaces ? `${route.file} (replaces ${replaces.join(", ")})` : route.file;
  if (steps) return [url, name, file, "-", `a wizard: ${steps.join(" > ")}`];
  const described = events.map((event) => {
    const notes = [...event.methods.filter((method) => method !== "HEAD"), ...(event.default ? ["default"] : [])];
    return `${event.name} (${notes.join(", ")})`;
  });
  return [url, name, file, view ?? "-", described.join(", ") || "-"];
}
