import type { PreparedAction } from "../../actions/index.js";
import type { Wizard } from "../../wizards/index.js";
import type { Command } from "../command.js";
import { table } from "../output.js";
import { inspectProject } from "../project.js";

interface Route {
  readonly url: string;
  readonly name: string;
  readonly file: string;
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
      .map((action) => routeOf(action, project.wizards))
      .sort((a, b) => (a.url < b.url ? -1 : 1));
    if (json) return console.log(JSON.stringify(list, null, 2));
    if (list.length === 0) return console.log(`There is no action or wizard in ${project.config.root}.`);
    console.log(table([["URL", "NAME", "FILE", "VIEW", "EVENTS"], ...list.map(rowOf)]));
  },
};

export default routes;

function routeOf(
  { url, name, file, definition, events, defaultEvent, chains }: PreparedAction,
  wizards: readonly Wizard[],
): Route {
  const wizard = wizards.find((each) => each.name === name);
  const stages = Object.entries(chains).filter(([, chain]) => chain.length > 0);
  return {
    url: wizard ? wizard.url || "/" : url,
    name,
    file,
    view: definition.view ?? null,
    steps: wizard?.steps.map((step) => step.name),
    events: [...events.values()].map((event) => ({
      name: event.name,
      methods: event.methods,
      default: event === defaultEvent,
    })),
    interceptors: Object.fromEntries(stages.map(([stage, chain]) => [stage, chain.map((each) => each.name)])),
  };
}

function rowOf({ url, name, file, view, steps, events }: Route): string[] {
  if (steps) return [url, name, file, "-", `a wizard: ${steps.join(" > ")}`];
  const described = events.map((event) => {
    const notes = [...event.methods.filter((method) => method !== "HEAD"), ...(event.default ? ["default"] : [])];
    return `${event.name} (${notes.join(", ")})`;
  });
  return [url, name, file, view ?? "-", described.join(", ") || "-"];
}
