// Renders a view into the reply, with the variables that every view has.
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { View, Views } from "../../views/views.js";
import type { Invocation } from "../lifecycle/invocation.js";
import { OWN_KEY } from "../session/session.js";
import { pageOrFragment } from "./fragments.js";
import { type PostedForm, RenderedPage, type UsedAction } from "./page.js";

type Variables = Record<string, unknown>;

export const HTML_TYPE = "text/html; charset=utf-8";

export function getView(views: Views, name: string, file: string): View {
  const view = views.find(name) ?? views.find(name.replace(/^\/|\.liquid$/g, ""));
  if (view) return view;
  const fix = didYouMean(name, views.names()) ?? `Create views/${name}.liquid.`;
  throw new AwningError("AWN_MISSING_VIEW", `There is no view "${name}".`, { file, fix });
}

export function render(
  owner: Invocation,
  view: View,
  data: Readonly<Variables>,
  posted?: PostedForm,
  used?: ReadonlyMap<string, UsedAction>,
  fragment?: string,
): void {
  const { scope } = owner;
  const page = new RenderedPage(owner, view.name, posted, used);
  scope.reply.body = pageOrFragment(scope, view, fragment, (fragments) =>
    view.render(data, globalsOf(owner, page), page, fragments),
  );
  scope.reply.headers["content-type"] ??= HTML_TYPE;
  scope.reply.headers["content-language"] = scope.locale;
  scope.view = view.name;
}

/** Liquid calls a function when it reads it, so those variables cost nothing until a template uses them. */
function globalsOf(owner: Invocation, page: RenderedPage): Variables {
  const { scope } = owner;
  let request: Variables | undefined;
  let session: Variables | undefined;
  return {
    form: page.form.values,
    locale: scope.locale,
    direction: scope.translator.direction,
    base: scope.head.base,
    hasErrors: page.failed !== undefined,
    params: scope.runtime.config.params,
    context: owner.extras ?? owner.root.extras,
    request: () => (request ??= requestVariables(owner)),
    session: () =>
      (session ??= Object.fromEntries([...scope.session.values].filter(([key]) => !key.startsWith(OWN_KEY)))),
    locales() {
      page.offersLanguages = true;
      return page.languages();
    },
    nonce: () => scope.nonce(),
  };
}

function requestVariables({ context: { request }, input }: Invocation): Variables {
  const names = [...input.query.keys(), ...input.path.keys()];
  const params = Object.fromEntries(names.map((name) => [name, input.text(name)]));
  // A parameter that cannot be decoded refuses the request only if the view reads it.
  for (const name of input.malformed ?? []) Object.defineProperty(params, name, { get: () => input.text(name) });
  return { path: request.path, url: request.url, params };
}
