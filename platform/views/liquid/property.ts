import { type Context, Drop, toValue, toValueSync } from "liquidjs";
import { unescaped } from "../text.js";

type Holder = Record<PropertyKey, unknown>;

const COMPUTED = new Set(["size", "first", "last", "markup", "super", "toLiquid"]);

/** Whether `object[key]` is the answer whenever it is neither undefined nor a function. Compiled code relies on it. */
export function isOrdinaryKey(key: unknown): key is string {
  return typeof key === "string" && !COMPUTED.has(key) && !(key in Object.prototype);
}

/**
 * Reads `object.key` for a template: properties, getters and the entries of a Map. Of functions, only an object's own
 * and a Drop's are called, so a template cannot reach a class's methods or anything of Object.prototype.
 */
export function readProperty(source: unknown, name: unknown, context: Context): unknown {
  const object = unescaped(toLiquid(source));
  if (object === null || object === undefined) return object;
  const key = unescaped(toValue(name)) as PropertyKey;
  if (Array.isArray(object) && typeof key === "number") return object[key < 0 ? object.length + key : key];
  if (object instanceof Map && object.has(key) && (key === "size" || !isValue((object as never)[key]))) {
    return object.get(key);
  }
  const value = memberOf(object as Holder, key);
  if (typeof value === "function") return toValueSync(value.call(object));
  if (value !== undefined) return value;
  if (object instanceof Drop) return toValueSync(object.liquidMethodMissing(key as string, context));
  return computed(object, key);
}

function toLiquid(value: unknown): unknown {
  const convert = (value as Holder | null | undefined)?.toLiquid;
  return typeof convert === "function" ? toLiquid(convert.call(value)) : value;
}

function isValue(member: unknown): boolean {
  return member !== undefined && typeof member !== "function";
}

function memberOf(object: Holder, key: PropertyKey): unknown {
  if (Object.hasOwn(object, key)) {
    // A prototype owns its constructor, and calling that would run code that the data never offered.
    return key === "constructor" && !isValue(object[key]) ? undefined : object[key];
  }
  if (key in Object.prototype) return undefined;
  const inherited = object[key];
  return typeof inherited !== "function" || object instanceof Drop ? inherited : undefined;
}

function computed(object: NonNullable<unknown>, key: PropertyKey): unknown {
  if (key === "size") {
    if (typeof object === "string" || Array.isArray(object)) return object.length;
    return typeof object === "object" ? Object.keys(object).length : undefined;
  }
  if (!Array.isArray(object)) return undefined;
  if (key === "first") return object[0];
  return key === "last" ? object.at(-1) : undefined;
}
