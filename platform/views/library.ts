import { posix } from "node:path";
import type { Context } from "liquidjs";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import { printRaw, unescaped } from "./text.js";
import type { Use } from "./views.js";

export type TemplateFolder = "views" | "layouts";

export interface LoadedTemplate {
  readonly folder: TemplateFolder;
  /** The path in its folder, without the ending. */
  readonly name: string;
  readonly file: string;
  /** Filled once every template is loaded, because it points to others. */
  readonly outline: Use[];
  /** False for another engine's file and for one that did not parse. Its outline then says nothing. */
  readonly isOutlined: boolean;
  render(context: Context): string;
}

/** Starts the name of every widget, in `layouts/`. */
export const WIDGETS = "widgets/";

/** Every loaded template, by name. */
export class TemplateLibrary {
  private readonly folders = { views: new Map<string, LoadedTemplate>(), layouts: new Map<string, LoadedTemplate>() };
  private readonly widgets = new Map<string, LoadedTemplate>();
  private readonly byFile = new Map<string | undefined, LoadedTemplate>();

  add(template: LoadedTemplate): void {
    this.folders[template.folder].set(template.name, template);
    this.byFile.set(template.file, template);
  }

  /** Widgets are listed apart, because an application's ordinary partial may have the name of one. */
  addWidget(template: LoadedTemplate): void {
    this.widgets.set(template.name, template);
    this.byFile.set(template.file, template);
  }

  all(): LoadedTemplate[] {
    return [...new Set([...this.folders.views.values(), ...this.folders.layouts.values(), ...this.widgets.values()])];
  }

  names(): string[] {
    return [...new Set(this.all().map(({ name }) => name))];
  }

  /** Looks in the `first` folder, then in the other. A name that starts with `./` or `../` is relative to `from`. */
  find(name: string, first: TemplateFolder, from?: string): LoadedTemplate | undefined {
    return this.exactly(name, first) ?? this.loosely(name, first, from);
  }

  /** The file that a tag extension renders under this name. */
  findForTag(name: string): LoadedTemplate | undefined {
    return name.startsWith(WIDGETS) ? this.widgets.get(name) : this.find(name, "layouts");
  }

  require(wanted: unknown, first: TemplateFolder, from: string | undefined): LoadedTemplate {
    const name = printRaw(unescaped(wanted));
    const template = this.find(name, first, from);
    if (template) return template;
    throw this.missing(name, first);
  }

  missing(name: string, first: TemplateFolder): AwningError {
    const fix = didYouMean(name, this.names());
    if (first === "layouts") return new AwningError("AWN_MISSING_LAYOUT", `There is no layout "${name}".`, { fix });
    return new AwningError("AWN_MISSING_VIEW", `There is no partial "${name}".`, { fix });
  }

  private exactly(name: string, first: TemplateFolder): LoadedTemplate | undefined {
    const other = first === "views" ? "layouts" : "views";
    return this.folders[first].get(name) ?? this.folders[other].get(name) ?? this.widgets.get(name);
  }

  private loosely(written: string, first: TemplateFolder, from: string | undefined): LoadedTemplate | undefined {
    const origin = /^\.\.?\//.test(written) ? this.byFile.get(from) : undefined;
    const path = origin ? posix.join(origin.folder, posix.dirname(origin.name), written) : written.replace(/^\//, "");
    const [top, ...rest] = path.split("/");
    const named = (name: string, folder: TemplateFolder): LoadedTemplate | undefined => {
      const ending = posix.extname(name);
      const withEnding = ending ? this.exactly(name.slice(0, -ending.length), folder) : undefined;
      return this.exactly(name, folder) ?? (withEnding?.file.endsWith(ending) ? withEnding : undefined);
    };
    const inNamedFolder = top === "views" || top === "layouts" ? named(rest.join("/"), top) : undefined;
    return origin ? inNamedFolder : (named(path, first) ?? inNamedFolder);
  }
}
