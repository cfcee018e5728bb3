// The copy of a loaded object that a post is laid over.
import type { PreparedField } from "./field.js";

type Members = Record<string, unknown>;
type Method = (this: unknown, ...given: unknown[]) => unknown;

/** The getters and methods of each class that has private fields. */
const privateUsers = new WeakMap<object, [string, PropertyDescriptor][]>();

/** An instance keeps its class. Its declared members become plain properties, so that binding runs no setter. */
export function copyOf(source: Members, field: PreparedField): Members {
  const prototype = Object.getPrototypeOf(source) as object | null;
  const isInstance = prototype !== Object.prototype && prototype !== null;
  if (!isInstance || Object.prototype.toString.call(source) !== "[object Object]") return { ...source };
  const declared = Object.fromEntries([...field.members.keys()].map((key) => [key, source[key]]));
  const copy = Object.setPrototypeOf({ ...source, ...declared }, prototype) as Members;
  for (const [key, { get, value }] of membersUsingPrivate(prototype)) {
    if (Object.hasOwn(copy, key)) continue;
    const lend = (method: Method | undefined): Method | undefined => method && borrowing(method, copy, source);
    // The class's own setter would throw on the copy, and on the loaded object it would outlast the request.
    const set = (given: unknown): void =>
      void Object.defineProperty(copy, key, { value: given, writable: true, enumerable: true });
    const descriptor = get ? { get: lend(get), set } : { value: lend(value as Method), writable: true };
    Object.defineProperty(copy, key, { ...descriptor, configurable: true });
  }
  if (typeof copy.toJSON === "function") keepMembersInJson(copy, [...field.members.keys()]);
  return copy;
}

/** A class's `toJSON` may read the fields behind its accessors, which hold the loaded values and not the posted ones. */
function keepMembersInJson(copy: Members, declared: readonly string[]): void {
  const original = copy.toJSON as Method;
  const toJSON: Method = (...given) => {
    const json = original.apply(copy, given);
    const rest = typeof json === "object" && !Array.isArray(json) ? json : undefined;
    return { ...rest, ...Object.fromEntries(declared.map((key) => [key, copy[key]])) };
  };
  Object.defineProperty(copy, "toJSON", { value: toJSON, writable: true, configurable: true });
}

function membersUsingPrivate(prototype: object): [string, PropertyDescriptor][] {
  let found = privateUsers.get(prototype);
  if (found) return found;
  const members = new Map<string, PropertyDescriptor>();
  for (let each: object | null = prototype; each && each !== Object.prototype; each = Reflect.getPrototypeOf(each)) {
    for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
      if (key !== "constructor" && !members.has(key)) members.set(key, member);
    }
  }
  // `__private` is how a compiler writes `#` for an older JavaScript.
  found = [...members].filter(([, { get, value }]) => {
    const code: unknown = get ?? value;
    return typeof code === "function" && /\.#|super\b|__(classP|p)rivate/.test(String(code));
  });
  privateUsers.set(prototype, found);
  return found;
}

/**
 * Private fields cannot be copied, so code that reads them runs on the loaded object. For the length of that call, and
 * no longer, the object has the copy's public properties.
 */
function borrowing(method: Method, copy: Members, source: Members): Method {
  return (...given) => {
    const before = Object.keys(copy).map((key) => [key, Object.getOwnPropertyDescriptor(source, key)] as const);
    for (const [key] of before) {
      Reflect.defineProperty(source, key, { value: copy[key], writable: true, configurable: true, enumerable: true });
    }
    try {
      const result = method.apply(source, given);
      for (const [key] of before)
        if (Object.getOwnPropertyDescriptor(source, key)?.configurable) copy[key] = source[key];
      return result === source ? copy : result;
    } finally {
      for (const [key, descriptor] of before) {
        if (descriptor) Reflect.defineProperty(source, key, descriptor);
        else Reflect.deleteProperty(source, key);
      }
    }
  };
}
