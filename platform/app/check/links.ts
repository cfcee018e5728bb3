import { getView } from "../../actions/index.js";
import type { Project } from "../project.js";
import { listAssets } from "../../http/assets.js";
import { AwningError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { isOurs } from "../../views/tags/address.js";
import type { Use } from "../../views/views.js";
import { unknownEvent } from "./forms.js";
import type { Mention } from "./mentions.js";
import { UNKNOWN, ownerNamed, type PlacedUses, problemIn, type Placement } from "./placements.js";

/** The tags whose first value is a target, and those that take one only as `action:`. */
const LEADING = ["link", "url", "form", "use-action"];
const REFERRING = [...LEADING, "submit", "button", "reset", "image", "errors", "field-metadata"];
const FOLLOWED_BY_GET = ["link", "use-action"];
const PROBES = ["/_awning/live", "/_awning/ready", "/_awning/metrics"];

/** Finds the tags, redirects and forwards that lead to no action, event or view. */
export function checkLinks(project: Project, placed: PlacedUses, mentions: readonly Mention[]): AwningError[] {
  const paths = new Paths(project);

  function checkTag(use: Use, placements: readonly Placement[]): AwningError[] {
    const { name, value, attributes } = use;
    if (use.kind !== "tag" || !REFERRING.includes(name) || "href" in attributes) return [];
    const target = LEADING.includes(name) ? (value ?? attributes.action) : attributes.action;
    if (typeof target === "string" && target && !project.routes.behind(target)) {
      const isAddress = name === "link" || name === "url";
      return attempt(use, () => (isAddress ? paths.require(target, name === "url") : project.routes.get(target)));
    }
    if (!LEADING.includes(name)) return [];
    return problemIn(placements, (placement) => eventProblem(use, ownerNamed(project, target, placement.page)));
  }

  function checkCall({ call, name, ...place }: Mention): AwningError[] {
    if (call === "redirect") return attempt(place, () => paths.require(name, false));
    if (call !== "forward" || (name.startsWith("/") && project.routes.match(name))) return [];
    return attempt(place, () => getView(project.views, name, place.file));
  }

  return [...[...placed].flatMap(([use, placements]) => checkTag(use, placements)), ...mentions.flatMap(checkCall)];
}

function eventProblem(use: Use, owner: Placement["page"]): AwningError | undefined {
  const { name, attributes, file, line } = use;
  if (owner === UNKNOWN) return undefined;
  const event = owner.events.get(attributes.event as string);
  if (!event) return unknownEvent(use, attributes.event, owner);
  if (!FOLLOWED_BY_GET.includes(name) || event.methods.includes("GET")) return undefined;
  const what = `The event "${event.name}" of ${owner.file} does not answer a GET, so a ${name} cannot reach it.`;
  const fix = "Add get: true if the event changes nothing, or else use a form.";
  return new AwningError("AWN_UNKNOWN_EVENT", what, { file, line, fix });
}

/** What rendering would throw, as a problem at this place. */
function attempt({ file, line }: Place, resolve: () => unknown): AwningError[] {
  try {
    resolve();
    return [];
  } catch (error) {
    if (!(error instanceof AwningError)) throw error;
    return [new AwningError(error.code, error.what, { file, line, fix: error.fix })];
  }
}

/** The paths at which the application answers. */
class Paths {
  readonly #project: Project;
  readonly #known: readonly string[];

  constructor(project: Project) {
    this.#project = project;
    this.#known = [
      ...[...project.routes.actions, ...project.wizards].map(({ url }) => url),
      ...listAssets(project.statics).keys(),
      ...PROBES,
    ];
  }

  /** Throws when a target leads nowhere. The text after a `url` tag may complete it, so that `mayGoOn`. */
  require(target: string, mayGoOn: boolean): void {
    const { routes, registry } = this.#project;
    if (!isOurs(target) || routes.behind(target)) return;
    if (!target.startsWith("/")) return void routes.get(target);

    const path = target.replace(/[?#].*/, "");
    const spellings = (known: string): string[] => [known, encodeURI(known)];
    if (this.#known.flatMap(spellings).some((known) => (mayGoOn ? known.startsWith(path) : known === path))) return;
    if (path === "/" || routes.match(encodeURI(path))) return;
    const correction = didYouMean(path, this.#known);
    // Middleware may answer any path, but hardly one that is named like an action.
    if (registry.of("middleware").length > 0 && !path.endsWith(".action")) return;
    const fix = correction ?? "Run awning routes to list the actions. If something else serves it, give it as href:.";
    throw new AwningError("AWN_UNKNOWN_ACTION", `No action or static file answers at "${path}".`, { fix });
  }
}
