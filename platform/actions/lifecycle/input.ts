import { ExactNumber, type FormInput, type Param, type Params } from "../../forms/input.js";
import type { Route } from "../routing/routes.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";
import { type Body, Refusal } from "../transport.js";

type Json = Readonly<Record<string, unknown>>;
export type QueryParams = ReadonlyMap<string, readonly string[]>;

const NO_BODY: Body = { kind: "none", params: new Map() };

interface InputParts {
  readonly method?: string;
  readonly route: Route;
  readonly query: QueryParams;
  /** The query's parameters that could not be decoded. */
  readonly malformed?: ReadonlySet<string>;
  readonly body?: Body;
  /** The path of a page that is rendered in answer to a post elsewhere. Otherwise the request's own path holds. */
  readonly rawPath?: string | undefined;
}

/**
 * What one action is asked. A name in the path hides the same name in the body, and that hides it in the query, so a
 * guard that reads `param` sees the value that will be bound.
 */
export class Input implements FormInput {
  readonly method: string;
  readonly route: Route;
  readonly query: QueryParams;
  readonly malformed: ReadonlySet<string> | undefined;
  readonly body: Body;
  readonly rawPath: string | undefined;
  readonly params: Params;
  readonly json: Json | undefined;
  /** The path's parameters. */
  readonly path: ReadonlyMap<string, string>;

  constructor({ method = "GET", route, query, malformed, body = NO_BODY, rawPath }: InputParts) {
    this.method = method;
    this.route = route;
    this.query = query;
    this.malformed = malformed;
    this.body = body;
    this.rawPath = rawPath;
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
    this.checkReadable(name);
    return this.params.has(name) || (this.json !== undefined && Object.hasOwn(this.json, name));
  }

  text(name: string): string | undefined {
    return this.texts(name)[0];
  }

  texts(name: string): string[] {
    this.checkReadable(name);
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

  get dateInputs(): ReadonlySet<string> | undefined {
    if (!this.params.has("_dates")) return undefined;
    const names = this.#names("_dates");
    for (const name of this.path.keys()) names.delete(name);
    return names;
  }

  /** Refuses the request if the value of `name` would come from a query parameter that cannot be decoded. */
  checkReadable(name: string): void {
    if (!this.malformed?.has(name) || this.path.has(name) || this.body.params.has(name)) return;
    if (!this.json || jsonAt(this.json, name) === undefined) throw new Refusal(400, "refusal.malformedUrl");
  }

  /** A copy with some parts replaced. */
  with(parts: Partial<InputParts>): Input {
    return new Input({ ...this, ...parts });
  }

  /** The GET of the same URL. */
  withoutBody(): Input {
    return this.with({ method: "GET", body: NO_BODY });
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

/** A query string, without its `?`. */
export function queryText(query: Iterable<readonly [name: string, texts: readonly string[]]>): string {
  const pairs = [...query].flatMap(([name, texts]) => texts.map((text): [string, string] => [name, text]));
  return new URLSearchParams(pairs).toString();
}
