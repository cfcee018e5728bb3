import type { Config, Limits } from "../../support/config.js";

type Amount = number | string;

/** What a config file holds. A size is bytes or like `"10mb"`; a time is milliseconds or like `"30s"`. */
export interface Settings extends Partial<
  Omit<Config, "root" | "dataFolder" | "development" | "limits" | "isLoopbackExempt" | "session" | "trustProxy">
> {
  readonly limits?: { readonly [K in keyof Limits]?: Amount };
  readonly session?: { readonly cookie?: string; readonly idle?: Amount; readonly absolute?: Amount };
  readonly trustProxy?: string | readonly string[] | number;
}

const described = (description: string, schema: object): object => ({ description, ...schema });
const record = (properties: object): object => ({ type: "object", additionalProperties: false, properties });

const TEXT = described("a text", { type: "string", minLength: 1 });
const texts = (example: string, minItems = 0): object =>
  described(`a list of texts, such as ["${example}"]`, { type: "array", items: TEXT, minItems });
const oneOf = (...values: string[]): object => described(`one of ${values.join(", ")}`, { enum: values });
const amount = (description: string, units: string): object =>
  described(description, {
    type: ["integer", "string"],
    minimum: 1,
    pattern: `^(?=.*[1-9])\\d+(\\.\\d+)? ?(${units})$`,
  });

const SIZE = amount('a size, such as "10mb"', "[kKmMgG]?[bB]?");
const TIME = amount('a time, such as "30s", "15m", "12h" or "30d"', "ms|s|m|h|d");
const COUNT = described("a whole number above 0", { type: "integer", minimum: 1 });

export const SETTINGS_SCHEMA = described(
  "an object",
  record({
    $schema: TEXT,
    actions: texts("actions"),
    extensions: texts("extensions"),
    locales: texts("en-US", 1),
    bundles: texts("application"),
    database: described("a postgres:// URL or the path of an SQLite file", { type: "string", minLength: 1 }),
    durability: oneOf("full", "normal"),
    limits: record({
      upload: SIZE,
      body: SIZE,
      fields: COUNT,
      files: COUNT,
      depth: COUNT,
      listLength: COUNT,
      runsPerSession: COUNT,
      runsPerAddress: COUNT,
      runText: SIZE,
      runFiles: SIZE,
      headersTimeout: TIME,
      idleTimeout: TIME,
      requestTimeout: TIME,
    }),
    params: { type: "object" },
    timeZone: TEXT,
    population: TEXT,
    basePath: described('a path, such as "/apply"', { type: "string", pattern: "^(/[\\w.~-]+)*/?$" }),
    origin: described('a scheme and host, such as "https://example.org"', {
      type: "string",
      pattern: "^https?://[\\w.:[\\]-]+/?$",
    }),
    trustProxy: described('a number of hops, or addresses such as ["10.0.0.0/8"]', {
      type: ["integer", "string", "array"],
      minimum: 0,
      items: TEXT,
    }),
    session: record({
      cookie: described("a cookie's name", { type: "string", pattern: "^[\\w.-]+$" }),
      idle: TIME,
      absolute: TIME,
    }),
    headers: {
      type: "object",
      additionalProperties: described("a line of text, or false", {
        type: ["string", "boolean"],
        not: { const: true },
        pattern: "^[\\x20-\\x7e]*$",
      }),
    },
    metrics: described("true or false", { type: "boolean" }),
    logLevel: oneOf("debug", "info", "warn", "error", "silent"),
  }),
);
