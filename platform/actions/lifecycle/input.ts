import { ExactNumber, type FormInput, type Param, type Params } from "../../forms/input.js";
import type { Route } from "../routing/routes.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";
import type { Body } from "../transport.js";

type Json = Readonly<Record<string, unknown>>;
export type Texts = ReadonlyMap<string, readonly string[]>;

export const NO_BODY: Body = { kind: "none", params: new Map() };

/**
 * What one action is asked. A name in the path hides the same name in the body, and that hides it in the query, so a
 * guard that reads `param` sees the value that will be bound.
 */
export class Input implements FormInput {
  readonly params: Params;
  readonly json: Json | undefined;
  /** The path's parameters. */
  readonly path: ReadonlyMap<string, string>;

  constructor(
    readonly method: string,
    readonly route: Route,
    readonly query: Texts,
    readonly body: Body,
    /** Of a page that is drawn again in answer to a post elsewhere. Otherwise the request's own path holds. */
    readonly rawPath?: string,
  ) {
    const { slots } = route.action.pattern;
    this.path = route.params;
    this.json = body.json;
    if (!slots.length && !(query.size && body.params.size)) {
      this.params = query.size ? query : body.params;
      return;
    }
    const params = new Map<string, readonly Param[]>([...query, ...body.params]);
    for (const { name, fallback } of slots) {
      const value = route.params.get(name);
      if (name === EVENT_PARAM) continue;
      if (value !== undefined) this.json &&= without(this.json, name.split("."));
      if (value !== undefined || (fallback && !params.has(name))) params.set(name, [value ?? (fallback as string)]);
    }
    this.params = params;
  }

  get isSafe(): boolean {
    return this.method === "GET" || this.method === "HEAD";
  }

  has(name: string): boolean {
    return this.params.has(name) || (this.json !== undefined && Object.hasOwn(this.json, name));
  }

  text(name: string): string | undefined {
    return this.json ? this.texts(name)[0] : this.params.get(name)?.find(isText);
  }

  texts(name: string): string[] {
    const fromJson = this.json && jsonAt(this.json, name);
    if (fromJson === undefined) return this.params.get(name)?.filter(isText) ?? [];
    return [fromJson].flat().flatMap((value: unknown) => {
      if (value instanceof ExactNumber) return [value.text];
      return typeof value === "object" ? [] : [String(value)];
    });
  }

  get shown(): ReadonlySet<string> | undefined {
    return this.params.has("_shown") ? this.#names("_shown") : undefined;
  }

  get exact(): ReadonlySet<string> | undefined {
    if (!this.path.size && !this.params.has("_exact")) return undefined;
    const names = this.#names("_exact");
    for (const name of this.path.keys()) names.add(name);
    return names;
  }

  /** The URL's part alone. */
  withoutBody(): Input {
    return new Input("GET", this.route, this.query, NO_BODY, this.rawPath);
  }

  /** The same, with more parameters in the body. */
  with(params: Params): Input {
    return new Input(this.method, this.route, this.query, {
      ...this.body,
      params: new Map([...this.body.params, ...params]),
    });
  }

  /** Names that the form tag listed in one parameter: each percent-encoded, joined by spaces. */
  #names(parameter: string): Set<string> {
    const names = new Set<string>();
    for (const list of this.texts(parameter)) {
      for (const name of list.split(" ")) {
        names.add(name.includes("%") ? (new URLSearchParams(`n=${name}`).get("n") as string) : name);
      }
    }
    return names;
  }
}

const isText = (param: Param): param is string => typeof param === "string";
const isObject = (value: unknown): value is Json => typeof value === "object" && value !== null;

function jsonAt(json: Json, name: string): unknown {
  let value: unknown = json;
  for (const key of name.split(".")) value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

function without(json: Json, [key = "", ...rest]: readonly string[]): Json {
  if (!Object.hasOwn(json, key)) return json;
  const { [key]: inner, ...others } = json;
  return rest.length && isObject(inner) ? { ...others, [key]: without(inner, rest) } : others;
}
