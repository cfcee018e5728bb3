import type { Liquid } from "liquidjs";
import type { Html } from "../support/html.js";
import type { Page } from "./page.js";

/** One use of a tag: `{% name "value", attribute: 1, data-x: y %}body{% endname %}`. */
export interface TagCall {
  readonly value: unknown;
  /** The value came from a variable or a filter, and was not written out. */
  readonly isComputed?: boolean;
  /** In the order written. A bare name after the first, such as `disabled`, is `true`. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** Renders what stands between the tag and its end, with more variables. Undefined when there is no body. */
  readonly body: ((variables?: Readonly<Record<string, unknown>>) => Html) | undefined;
  readonly page: Page;
  /** Shared by every tag in one rendering, through layouts and partials. Key it with a symbol. */
  readonly state: Map<symbol, unknown>;
  /** Sets a variable, as `assign` does. */
  assign(name: string, value: unknown): void;
  /** Renders a file of `layouts/`, or else of `views/`. As with `{% render %}`, it sees only `variables` and the globals. */
  partial(name: string, variables: Readonly<Record<string, unknown>>): Html;
  hasPartial(name: string): boolean;
}

export interface Tag {
  readonly name: string;
  /** Whether `{% endname %}` closes it. When `"optional"`, it has a body if that comes before the next tag of its name. */
  readonly body?: boolean | "optional";
  /** A string is escaped. Use `html` for markup. */
  render(call: TagCall): Html | string | undefined;
}

/** A tag written for liquidjs. What it writes is not escaped, and it cannot wait for a promise. */
export interface LiquidTag {
  readonly name: string;
  readonly liquid: Parameters<Liquid["registerTag"]>[1];
}

export interface FilterCall {
  readonly args: readonly unknown[];
  /** The arguments written as `name: value`. */
  readonly named: Readonly<Record<string, unknown>>;
  readonly page: Page;
}

export interface Filter {
  readonly name: string;
  filter(value: unknown, call: FilterCall): unknown;
}

/** Renders the views whose file name has this ending, such as `.eta`. It must escape its own output. */
export interface ViewEngine {
  readonly name: string;
  readonly extension: string;
  compile(source: string, file: string): (data: Readonly<Record<string, unknown>>, page: Page) => string;
}

/** Chooses what an input shows. Each source is a list of texts, or undefined when it has nothing to say. */
export interface PopulationStrategy {
  readonly name: string;
  choose(sources: {
    readonly hasErrors: boolean;
    readonly typed: readonly string[] | undefined;
    value(): readonly string[] | undefined;
    fallback(): readonly string[] | undefined;
  }): readonly string[] | undefined;
}
