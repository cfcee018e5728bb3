import type { PreparedAction } from "../../actions/index.js";
import type { Project } from "../project.js";
import { overridesIn } from "../../views/checks.js";
import { everyUse } from "../../views/outline.js";
import type { Use } from "../../views/views.js";
import { everyStep, type Wizard } from "../../wizards/index.js";
import type { Mention } from "./mentions.js";

/** What a form posts to: an action, or one step of a wizard. */
export type FormOwner = Pick<PreparedAction, "file" | "form" | "events">;

/** For a form or a page whose action cannot be told without running the application. */
export const UNKNOWN = Symbol("unknown");

export interface ShownView {
  readonly view: string;
  readonly owner: FormOwner | typeof UNKNOWN;
}

/** Each view that the application is seen to show, with the action that shows it. */
export function pagesOf({ routes, wizards }: Project, mentions: readonly Mention[]): ShownView[] {
  const actions = routes.actions.filter(({ file }) => !wizards.some((wizard) => wizard.file === file));
  const declared = actions.flatMap((owner) => pageOf(owner.definition.view, owner));
  const forwarded = mentions
    .filter(({ call }) => call === "forward")
    .flatMap(({ name, file }) => pageOf(name, actions.find((action) => action.file === file) ?? UNKNOWN));
  return [...declared, ...forwarded, ...wizards.flatMap((wizard) => wizardPages(wizard, routes.get(wizard.name)))];
}

function wizardPages({ file, steps, review }: Wizard, action: FormOwner): ShownView[] {
  const ofSteps = everyStep(steps).flatMap(([name, { definition, pageForm: form }]) =>
    pageOf(definition.view, { file: `the step "${name}" in ${file}`, form, events: action.events }),
  );
  return [...ofSteps, ...pageOf(review?.view, action)];
}

function pageOf(view: string | undefined, owner: ShownView["owner"]): ShownView[] {
  return view === undefined ? [] : [{ view, owner }];
}

/** One of the places in which a tag is rendered. */
export interface Placement {
  readonly page: ShownView["owner"];
  /** Undefined outside any form. */
  readonly form: FormOwner | typeof UNKNOWN | undefined;
  readonly isGetForm: boolean;
  /** No condition stands between the top of the view and the tag. */
  readonly isCertain: boolean;
}

/** Each use of a built-in tag or filter, with every placement in which it is rendered. */
export type PlacedUses = ReadonlyMap<Use, readonly Placement[]>;

interface ComponentOverride {
  readonly use: Use;
  /** What fills the slots in its own body. */
  readonly outer: readonly ComponentOverride[];
  readonly trail: WalkState["trail"];
  readonly isInherited?: boolean;
}

interface WalkState extends Placement {
  readonly overrides: readonly ComponentOverride[];
  /** The layouts and partials that lead here. */
  readonly trail: readonly (readonly Use[])[];
}

const TOP = { isGetForm: false, isCertain: true, overrides: [], trail: [] } as const;
const NOWHERE: WalkState = { ...TOP, page: UNKNOWN, form: UNKNOWN };

/** Follows each view through its layouts and partials, as rendering would. */
export function placeUses(project: Project, pages: readonly ShownView[]): PlacedUses {
  const { views, registry } = project;
  const walk = new ViewWalk(project);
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
  return new Map([...walk.placements].filter(([use]) => isBuiltIn(use)));
}

/** The action that a tag's target names. With no target it is `fallback`. */
export function ownerNamed<T>(
  { routes, wizards }: Project,
  target: unknown,
  fallback: T,
): FormOwner | typeof UNKNOWN | T {
  if (target === undefined || target === "") return fallback;
  const action = typeof target === "string" ? routes.behind(target) : undefined;
  // A wizard's fields depend on the step.
  return action && !wizards.some(({ name }) => name === action.name) ? action : UNKNOWN;
}

/**
 * The problem that a tag has in a placement where it is always rendered. Under a condition it may be meant for only some of
 * its placements, so there it must have a problem in all.
 */
export function problemIn<T>(
  placements: readonly Placement[],
  problemOf: (placement: Placement) => T | undefined,
): T[] {
  const problems = placements.map(problemOf);
  const certain = problems.filter((problem, index) => problem && placements[index]?.isCertain);
  return (certain.length > 0 || !problems.every(Boolean) ? certain : problems.slice(0, 1)) as T[];
}

class ViewWalk {
  readonly placements = new Map<Use, Placement[]>();
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  through(uses: readonly Use[], state: WalkState): void {
    for (const use of uses) this.#visit(use, use.isConditional ? { ...state, isCertain: false } : state);
  }

  #visit(use: Use, state: WalkState): void {
    const { kind, name, children } = use;
    this.placements.set(use, [...(this.placements.get(use) ?? []), state]);
    if (kind === "layout" && name === "layout-render") return this.#render(use, state);
    if (kind === "layout" && name === "layout-component") return this.#fill(use.value, children, state);
    if (kind === "variable") return this.#fill(name, [], state);
    if (kind === "tag" && name === "form") return this.through(children, this.#inside(use, state));
    this.#enter(use, state);
    // Liquid's own layout may put a block anywhere, and a tag may leave its body out.
    const form = kind === "partial" ? UNKNOWN : state.form;
    this.through(children, { ...state, form, isCertain: state.isCertain && kind === "layout" });
  }

  #enter({ target }: Use, state: WalkState): void {
    if (target && !state.trail.includes(target)) this.through(target, { ...state, trail: [...state.trail, target] });
  }

  #inside({ value, attributes }: Use, state: WalkState): WalkState {
    if (attributes.partial && state.form) return state;
    const form = ownerNamed(this.#project, value ?? attributes.action, state.page);
    return { ...state, form, isGetForm: String(attributes.method).toLowerCase() === "get" };
  }

  #render(render: Use, state: WalkState): void {
    const own = overridesIn(render).map((use) => ({ use, outer: state.overrides, trail: state.trail }));
    const inherited = state.overrides.map((override) => ({ ...override, isInherited: true }));
    this.#enter(render, { ...state, overrides: [...own, ...inherited] });
    const unplaced = own.filter(({ use }) => !this.placements.has(use)).flatMap(({ use }) => use.children);
    const loose = render.children.filter(({ kind }) => kind !== "layout" || own.length === 0);
    this.through([...unplaced, ...loose], { ...state, form: UNKNOWN, isCertain: false });
  }

  #fill(slot: unknown, fallback: readonly Use[], state: WalkState): void {
    const overrides = state.overrides.filter(({ use }) => use.value === slot);
    for (const { use, outer, trail, isInherited } of overrides) {
      this.placements.set(use, []);
      const isCertain = state.isCertain && !use.isConditional && !isInherited;
      this.through(use.children, { ...state, isCertain, overrides: outer, trail });
    }
    this.through(fallback, { ...state, isCertain: state.isCertain && overrides.length === 0 });
  }
}
