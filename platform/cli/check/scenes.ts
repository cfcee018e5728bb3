import type { Project } from "../../app/project.js";
import { overridesIn } from "../../views/check-components.js";
import { everyUse } from "../../views/outline.js";
import type { Use } from "../../views/views.js";
import { type Owner, type Page, UNKNOWN } from "./owners.js";

/** One of the places in which a tag is drawn. */
export interface Scene {
  readonly page: Page["owner"];
  /** Undefined outside any form. */
  readonly form: Owner | typeof UNKNOWN | undefined;
  readonly isGetForm: boolean;
  /** No condition stands between the top of the view and the tag. */
  readonly isCertain: boolean;
}

/** Each use of a built-in tag or filter, with every scene in which it is drawn. */
export type Placed = ReadonlyMap<Use, readonly Scene[]>;

interface Override {
  readonly use: Use;
  /** What fills the slots in its own body. */
  readonly outer: readonly Override[];
  readonly trail: Position["trail"];
  readonly isInherited?: boolean;
}

interface Position extends Scene {
  readonly overrides: readonly Override[];
  /** The layouts and partials that lead here. */
  readonly trail: readonly (readonly Use[])[];
}

const TOP = { isGetForm: false, isCertain: true, overrides: [], trail: [] } as const;
const NOWHERE: Position = { ...TOP, page: UNKNOWN, form: UNKNOWN };

/** Follows each view through its layouts and partials, as rendering would. */
export function placeUses(project: Project, pages: readonly Page[]): Placed {
  const { views, registry } = project;
  const walk = new Walk(project);
  const shown = new Set<readonly Use[] | undefined>();
  for (const { view, owner } of pages) {
    shown.add(views.outline(view));
    walk.through(views.outline(view) ?? [], { ...TOP, page: owner, form: undefined });
  }
  const named = new Set(views.outlines().flatMap((outline) => everyUse(outline).map(({ target }) => target)));
  for (const outline of views.outlines())
    if (!shown.has(outline) && !named.has(outline)) walk.through(outline, NOWHERE);

  // A replacement may take other arguments than the built-in does.
  const isBuiltIn = ({ kind, name }: Use): boolean =>
    registry.entries.some((entry) => entry.kind === kind && entry.name === name && entry.origin === "built-in");
  return new Map([...walk.scenes].filter(([use]) => isBuiltIn(use)));
}

/** The action that a tag's target names. With no target it is `fallback`. */
export function ownerNamed<T>({ routes, wizards }: Project, target: unknown, fallback: T): Owner | typeof UNKNOWN | T {
  if (target === undefined || target === "") return fallback;
  const action = typeof target === "string" ? routes.behind(target) : undefined;
  // A wizard's fields depend on the step.
  return action && !wizards.some(({ name }) => name === action.name) ? action : UNKNOWN;
}

/**
 * The problem that a tag has in a scene where it is always drawn. Under a condition it may be meant for only some of
 * its scenes, so there it must have a problem in all.
 */
export function problemIn<T>(scenes: readonly Scene[], problemOf: (scene: Scene) => T | undefined): T[] {
  const problems = scenes.map(problemOf);
  const certain = problems.filter((problem, index) => problem && scenes[index]?.isCertain);
  return (certain.length > 0 || !problems.every(Boolean) ? certain : problems.slice(0, 1)) as T[];
}

class Walk {
  readonly scenes = new Map<Use, Scene[]>();
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  through(uses: readonly Use[], position: Position): void {
    for (const use of uses) this.#visit(use, use.isConditional ? { ...position, isCertain: false } : position);
  }

  #visit(use: Use, position: Position): void {
    const { kind, name, children } = use;
    this.scenes.set(use, [...(this.scenes.get(use) ?? []), position]);
    if (kind === "layout" && name === "layout-render") return this.#render(use, position);
    if (kind === "layout" && name === "layout-component") return this.#fill(use.value, children, position);
    if (kind === "variable") return this.#fill(name, [], position);
    if (kind === "tag" && name === "form") return this.through(children, this.#inside(use, position));
    this.#enter(use, position);
    // Liquid's own layout may put a block anywhere, and a tag may leave its body out.
    const form = kind === "partial" ? UNKNOWN : position.form;
    this.through(children, { ...position, form, isCertain: position.isCertain && kind === "layout" });
  }

  #enter({ target }: Use, position: Position): void {
    if (target && !position.trail.includes(target))
      this.through(target, { ...position, trail: [...position.trail, target] });
  }

  #inside({ value, attributes }: Use, position: Position): Position {
    if (attributes.partial && position.form) return position;
    const form = ownerNamed(this.#project, value ?? attributes.action, position.page);
    return { ...position, form, isGetForm: String(attributes.method).toLowerCase() === "get" };
  }

  #render(render: Use, position: Position): void {
    const own = overridesIn(render).map((use) => ({ use, outer: position.overrides, trail: position.trail }));
    const inherited = position.overrides.map((override) => ({ ...override, isInherited: true }));
    this.#enter(render, { ...position, overrides: [...own, ...inherited] });
    const unplaced = own.filter(({ use }) => !this.scenes.has(use)).flatMap(({ use }) => use.children);
    const loose = render.children.filter(({ kind }) => kind !== "layout");
    this.through([...unplaced, ...loose], { ...position, form: UNKNOWN, isCertain: false });
  }

  #fill(slot: unknown, fallback: readonly Use[], position: Position): void {
    const overrides = position.overrides.filter(({ use }) => use.value === slot);
    for (const { use, outer, trail, isInherited } of overrides) {
      this.scenes.set(use, []);
      const isCertain = position.isCertain && !use.isConditional && !isInherited;
      this.through(use.children, { ...position, isCertain, overrides: outer, trail });
    }
    this.through(fallback, { ...position, isCertain: position.isCertain && overrides.length === 0 });
  }
}
