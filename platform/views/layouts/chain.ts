import { Html } from "../../support/html.js";
import type { Variables, ViewContext } from "../liquid/context.js";

/** The body of a component, with the variables that stood where it was written. */
export interface Piece {
  readonly context: ViewContext;
  readonly stack: Variables[];
  readonly body: () => string;
  isDrawing: boolean;
}

/** One `layout-render` at work. */
export interface Frame {
  /** The layout that it draws. */
  readonly file: string;
  readonly attributes: Variables;
  readonly overrides: ReadonlyMap<string, Piece>;
  /** When one layout extends another, the frame that drew the first. Its components pass through to this one. */
  readonly outer: Frame | undefined;
  /** The components that the extending layout places itself, and so does not pass on. */
  readonly withheld: ReadonlySet<string> | undefined;
  /** The output of the components that were read as variables. */
  drawn?: Map<Piece, string>;
}

/** The overrides of a component, the page's first. One that is being drawn is left out: it cannot hold itself. */
function overridesOf(frame: Frame | undefined, name: string): Piece[] {
  if (!frame) return [];
  const pieces = frame.withheld?.has(name) ? [] : overridesOf(frame.outer, name);
  const own = frame.overrides.get(name);
  if (own && !own.isDrawing) pieces.push(own);
  return pieces;
}

/** Draws the first piece. Its `layout-super` draws the next. */
export function draw([piece, ...rest]: readonly Piece[]): string {
  if (!piece) return "";
  const { context } = piece;
  const { stack, overrides, replaced } = context;
  context.stack = piece.stack.slice();
  context.overrides = undefined;
  context.replaced = rest;
  piece.isDrawing = true;
  try {
    return piece.body();
  } finally {
    piece.isDrawing = false;
    context.stack = stack;
    context.overrides = overrides;
    context.replaced = replaced;
    context.breakCalled = context.continueCalled = false;
  }
}

/** `layout-component`: an override directly inside a `layout-render`, and a slot anywhere else. */
export function placeComponent(context: ViewContext, name: string, body: () => string): string {
  // A loop reuses one scope for all its turns, so all but the assigned variables are copied.
  const stack = context.stack.map((scope, index) => (index === 0 ? scope : { ...scope }));
  const piece = { context, stack, body, isDrawing: false };
  if (context.overrides) {
    context.overrides.set(name, piece);
    return "";
  }
  const pieces = overridesOf(context.frame, name);
  pieces.push(piece);
  return draw(pieces);
}

/** A component as a variable of the layout. It is drawn once, and only if its text is wanted. */
export function componentVariable(frame: Frame, name: string): Html | undefined {
  if (!frame.outer && !frame.overrides.has(name)) return undefined;
  const pieces = overridesOf(frame, name);
  const [first] = pieces;
  if (!first) return undefined;
  return new Undrawn(() => {
    const output = frame.drawn?.get(first) ?? draw(pieces);
    (frame.drawn ??= new Map()).set(first, output);
    return output;
  }) as Html;
}

/** An `Html` whose markup is made when it is read. */
class Undrawn {
  readonly #draw: () => string;

  constructor(draw: () => string) {
    this.#draw = draw;
  }

  get markup(): string {
    return this.#draw();
  }
}

// Html's constructor would set `markup`, so it cannot be extended in the usual way.
Object.setPrototypeOf(Undrawn.prototype, Html.prototype);
