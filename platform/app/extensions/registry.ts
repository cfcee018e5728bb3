import { STAGES } from "../../actions/index.js";
import { FIELD_TYPE_SCHEMA } from "../../forms/field-type.js";
import { AwningError } from "../../support/errors.js";
import { findShapeProblem, type JsonSchema } from "../../support/shape.js";
import { type Extension, type Kind, KIND, type Kinds } from "./kinds.js";

/** Where an extension came from. One from an earlier origin replaces one of its kind and name from a later. */
const ORIGINS = ["option", "application", "local-pack", "pack", "built-in"] as const;

export interface FoundExtension {
  readonly extension: Extension;
  readonly origin: (typeof ORIGINS)[number];
  readonly file: string;
}

export interface RegistryEntry<K extends Kind = Kind> extends FoundExtension {
  readonly kind: K;
  readonly name: string;
  readonly extension: Kinds[K] & Extension;
  readonly replaces: FoundExtension[];
}

const orderOf = ({ extension }: FoundExtension): number => (extension as { order?: number }).order ?? 0;

/** The extensions in force. */
export class Registry {
  /** By order; within one order, the application's before the built-ins, and then by file. */
  readonly entries: readonly RegistryEntry[];

  constructor(found: readonly FoundExtension[]) {
    const claims = new Map<unknown, RegistryEntry>();
    const seen = new Set<Extension>();
    for (const each of found.toSorted((a, b) => ORIGINS.indexOf(a.origin) - ORIGINS.indexOf(b.origin))) {
      // A file may export what another does.
      if (seen.has(each.extension)) continue;
      seen.add(each.extension);
      if (each.origin !== "built-in") checkExtension(each.extension, each.file);
      claim(claims, each);
    }
    this.entries = [...new Set(claims.values())].sort((a, b) => orderOf(a) - orderOf(b));
  }

  entriesOf<K extends Kind>(kind: K): RegistryEntry<K>[] {
    return this.entries.filter((entry) => entry.kind === kind) as unknown as RegistryEntry<K>[];
  }

  of<K extends Kind>(kind: K): Kinds[K][] {
    return this.entriesOf(kind).map(({ extension }) => extension);
  }
}

function claim(claims: Map<unknown, RegistryEntry>, found: FoundExtension): void {
  const kind = found.extension[KIND];
  const { name, handles } = found.extension as unknown as { name: string; handles?: { name: string } };
  // An exception handler is known by its class. Two classes may share a name, so only a name of its own also counts.
  const keys = handles ? [handles, ...(name === handles.name ? [] : [`${kind} ${name}`])] : [`${kind} ${name}`];
  const rival = keys.map((key) => claims.get(key)).find((entry) => entry !== undefined);
  if (rival?.origin === found.origin) {
    const what = `The ${kind} "${name}" is also in ${rival.file}.`;
    throw new AwningError("AWN_EXTENSION_CLASH", what, { file: found.file });
  }
  if (rival) return void rival.replaces.push(found);
  const entry = { ...found, kind, name, replaces: [] } as unknown as RegistryEntry;
  for (const key of keys) claims.set(key, entry);
}

const FUNCTION = { is: "function" };
const ORDER = { type: "number" };
const ANY = {};

const shape = (required: object, optional: object = {}): JsonSchema => ({
  type: "object",
  additionalProperties: false,
  required: [...Object.keys(required), "name"],
  properties: { name: { type: "string", minLength: 1 }, ...required, ...optional },
});

const SCHEMAS: Readonly<Record<Kind, JsonSchema>> = {
  fieldType: FIELD_TYPE_SCHEMA,
  converter: shape({ convert: FUNCTION }),
  formatter: shape({ format: FUNCTION }, { accepts: ANY }),
  interceptor: shape(
    {
      intercept: FUNCTION,
      stages: {
        description: "a list of stages",
        type: "array",
        minItems: 1,
        items: { description: `one of ${STAGES.join(", ")}`, enum: STAGES },
      },
    },
    { order: ORDER, appliesTo: ANY },
  ),
  localePicker: shape({ pick: FUNCTION }, { order: ORDER }),
  exceptionHandler: shape({ handles: { ...FUNCTION, description: "a class" }, handle: FUNCTION }),
  service: shape(
    { create: FUNCTION },
    { scope: { enum: ["application", "request"] }, needs: ANY, ready: ANY, close: ANY },
  ),
  bundleFactory: shape({ load: FUNCTION }),
  contextFactory: shape({ create: FUNCTION }),
  populationStrategy: shape({ choose: FUNCTION }),
  viewEngine: shape({ compile: FUNCTION, extension: { type: "string", description: 'an ending such as ".eta"' } }),
  tag: shape({ render: FUNCTION }, { body: ANY, liquid: ANY }),
  filter: shape({ filter: FUNCTION }),
  finisher: shape({ finish: FUNCTION }, { check: ANY }),
  job: shape(
    { run: FUNCTION },
    {
      every: { type: "string", description: 'a cron pattern, such as "0 7 * * *"' },
      attempts: { type: "integer", minimum: 1, description: "a whole number above 0" },
    },
  ),
  mailAttachment: shape({ create: FUNCTION }),
  middleware: shape({ handle: FUNCTION }, { order: ORDER }),
};
const LIQUID_TAG_SCHEMA = shape({ liquid: ANY }, { body: ANY, render: ANY });

/** Finds what the compiler would, in an extension that was written in JavaScript or never compiled. */
function checkExtension(extension: Extension, file: string): void {
  const kind = extension[KIND];
  const { name, liquid } = extension as { name?: unknown; liquid?: unknown };
  const problem = findShapeProblem(kind === "tag" && liquid ? LIQUID_TAG_SCHEMA : SCHEMAS[kind], extension);
  if (!problem) return;
  const subject = typeof name === "string" && name ? `The ${kind} "${name}"` : `The ${kind}`;
  throw new AwningError("AWN_BAD_EXTENSION", `${subject} ${problem.what}`, { file, fix: problem.fix });
}
