import { posix } from "node:path";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import type { ViewContext } from "./liquid/context.js";
import { printRaw, unescaped } from "./text.js";
import type { Use } from "./views.js";

export type Shelf = "views" | "layouts";

export interface LoadedTemplate {
  readonly shelf: Shelf;
  /** The path on its shelf, without the ending. */
  readonly name: string;
  readonly file: string;
  /** Filled once every template is loaded, because it points to others. */
  readonly outline: Use[];
  /** False for another engine's file and for one that did not parse. Its outline then says nothing. */
  readonly isOutlined: boolean;
  render(context: ViewContext): string;
}

/** Every loaded template, by name. */
export class Library {
  private readonly shelves = { views: new Map<string, LoadedTemplate>(), layouts: new Map<string, LoadedTemplate>() };
  private readonly byFile = new Map<string | undefined, LoadedTemplate>();

  add(template: LoadedTemplate): void {
    this.shelves[template.shelf].set(template.name, template);
    this.byFile.set(template.file, template);
  }

  all(): LoadedTemplate[] {
    return [...this.shelves.views.values(), ...this.shelves.layouts.values()];
  }

  names(): string[] {
    return [...new Set(this.all().map(({ name }) => name))];
  }

  /** Looks on the `first` shelf, then on the other. A name that starts with `./` or `../` is relative to `from`. */
  find(name: string, first: Shelf, from?: string): LoadedTemplate | undefined {
    return this.exactly(name, first) ?? this.loosely(name, first, from);
  }

  require(wanted: unknown, first: Shelf, from: string | undefined): LoadedTemplate {
    const name = printRaw(unescaped(wanted));
    const template = this.find(name, first, from);
    if (template) return template;
    throw this.missing(name, first);
  }

  missing(name: string, first: Shelf): AwningError {
    const fix = didYouMean(name, this.names());
    if (first === "layouts") return new AwningError("AWN_MISSING_LAYOUT", `There is no layout "${name}".`, { fix });
    return new AwningError("AWN_MISSING_VIEW", `There is no partial "${name}".`, { fix });
  }

  private exactly(name: string, first: Shelf): LoadedTemplate | undefined {
    return this.shelves[first].get(name) ?? this.shelves[first === "views" ? "layouts" : "views"].get(name);
  }

  private loosely(written: string, first: Shelf, from: string | undefined): LoadedTemplate | undefined {
    const origin = /^\.\.?\//.test(written) ? this.byFile.get(from) : undefined;
    const path = origin ? posix.join(origin.shelf, posix.dirname(origin.name), written) : written.replace(/^\//, "");
    const [folder, ...rest] = path.split("/");
    const named = (name: string, shelf: Shelf): LoadedTemplate | undefined => {
      const ending = posix.extname(name);
      const withEnding = ending ? this.exactly(name.slice(0, -ending.length), shelf) : undefined;
      return this.exactly(name, shelf) ?? (withEnding?.file.endsWith(ending) ? withEnding : undefined);
    };
    const onNamedShelf = folder === "views" || folder === "layouts" ? named(rest.join("/"), folder) : undefined;
    return origin ? onNamedShelf : (named(path, first) ?? onNamedShelf);
  }
}
