import { andThen } from "../../support/maybe-promise.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { View, Views } from "../../views/views.js";
import type { Call } from "../lifecycle/call.js";
import { isResolution } from "../declare/context.js";
import type { StageResult } from "../lifecycle/stages.js";
import { globalsOf } from "./globals.js";
import { DrawnPage, type Posted } from "./page.js";
import { runUsedActions, type Used } from "./used-actions.js";

export const HTML_TYPE = "text/html; charset=utf-8";

interface Drawing {
  readonly view: string;
  readonly data?: object | undefined;
  readonly status?: number | undefined;
  /** Whether the owner's `model` runs. */
  readonly withModel: boolean;
  readonly posted?: Posted;
}

export function getView(views: Views, name: string, file: string): View {
  const view = views.find(name) ?? views.find(name.replace(/^\/|\.liquid$/g, ""));
  if (view) return view;
  const fix = didYouMean(name, views.names()) ?? `Create views/${name}.liquid.`;
  throw new AwningError("AWN_MISSING_VIEW", `There is no view "${name}".`, { file, fix });
}

/** Loads all that a view needs, then renders it into the reply. A `model` may answer with a resolution instead. */
export function draw(owner: Call, drawing: Drawing): StageResult {
  const { action, exchange } = owner;
  const view = getView(exchange.runtime.views, drawing.view, action.file);
  return andThen(drawing.withModel ? action.definition.model?.(owner) : undefined, (model) => {
    if (isResolution(model)) return model;
    return andThen(view.uses.length ? runUsedActions(owner, view) : undefined, (used) => {
      render(owner, view, { model, ...model, ...drawing.data }, drawing.posted, used);
      if (drawing.status !== undefined) exchange.reply.status = drawing.status;
      return undefined;
    });
  });
}

export function render(
  owner: Call,
  view: View,
  data: Readonly<Record<string, unknown>>,
  posted?: Posted,
  used?: ReadonlyMap<string, Used>,
): void {
  const { exchange } = owner;
  const page = new DrawnPage(owner, view.name, posted, used);
  const { reply } = exchange;
  reply.body = view.render(data, globalsOf(owner, page), page);
  reply.headers["content-type"] ??= HTML_TYPE;
  reply.headers["content-language"] = exchange.locale;
  exchange.view = view.name;
}
