const TAG = "$";

const REVIVERS: Readonly<Record<string, (content: never) => unknown>> = {
  undefined: () => undefined,
  number: (text: string) => Number(text),
  bigint: (digits: string) => BigInt(digits),
  date: (text: string | null) => new Date(text ?? NaN),
  bytes: (base64: string) => Buffer.from(base64, "base64"),
  set: (items: unknown[]) => new Set(items),
  map: (entries: [unknown, unknown][]) => new Map(entries),
  object: (entries: [string, unknown][]) => Object.fromEntries(entries),
};

/**
 * JSON text that also keeps undefined, NaN, bigint, Date, bytes, Map and Set, each as `{ "$": [kind, content] }`.
 * An instance of another class is kept as its `toJSON()`, or else as its own properties.
 */
export function encodeValue(value: unknown): string {
  return JSON.stringify(pack(value, "value", new Set()));
}

export function decodeValue(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  return text.includes(`{"${TAG}":`) ? unpack(parsed) : parsed;
}

function tagged(kind: string, content: unknown = null): object {
  return { [TAG]: [kind, content] };
}

function pack(value: unknown, path: string, ancestors: Set<object>): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (value === undefined) return tagged("undefined");
  if (Object.is(value, -0)) return tagged("number", "-0");
  if (typeof value === "number") return Number.isFinite(value) ? value : tagged("number", String(value));
  if (typeof value === "bigint") return tagged("bigint", String(value));
  if (typeof value !== "object") throw new TypeError(`Cannot store ${path}: it is a ${typeof value}.`);
  if (value instanceof Promise) throw new TypeError(`Cannot store ${path}: it is a promise. Await it first.`);
  if (ancestors.has(value)) throw new TypeError(`Cannot store ${path}: it contains itself.`);

  ancestors.add(value);
  const packed = packObject(value, (inner, step) => pack(inner, path + step, ancestors));
  ancestors.delete(value);
  return packed;
}

function packObject(value: object, packInner: (inner: unknown, step: string) => unknown): unknown {
  const packItems = (items: Iterable<unknown>): unknown[] => Array.from(items, (item, i) => packInner(item, `[${i}]`));
  if (Array.isArray(value)) return packItems(value);
  if (value instanceof Date) return tagged("date", value.toJSON());
  if (value instanceof Uint8Array) return tagged("bytes", Buffer.from(value).toString("base64"));
  if (value instanceof Set) return tagged("set", packItems(value));
  if (value instanceof Map) {
    const stepOf = (key: unknown): string => (typeof key === "string" ? `.${key}` : "[…]");
    const entries = Array.from(value, ([key, item]) => [packInner(key, "[…]"), packInner(item, stepOf(key))]);
    return tagged("map", entries);
  }
  if ("toJSON" in value && typeof value.toJSON === "function") return packInner(value.toJSON(), "");

  const entries = Object.entries(value).map(([key, item]) => [key, packInner(item, `.${key}`)]);
  // Data that looks like a tag is wrapped in one, so that it cannot be taken for one.
  return Object.hasOwn(value, TAG) ? tagged("object", entries) : Object.fromEntries(entries);
}

function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  if (!(TAG in value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpack(item)]));

  const [kind, content] = value[TAG] as [string, unknown];
  const revive = REVIVERS[kind];
  if (!revive) throw new TypeError(`A stored value is of the unknown kind "${kind}".`);
  return revive(unpack(content) as never);
}
