/** One part of an input's name: `.owner` is a member, and `[2]`, `[key]` and `['a.b']` are in brackets. */
export interface Segment {
  readonly key: string;
  readonly inBrackets: boolean;
  /** As it was written, with its dot, brackets and quotes. */
  readonly spelling: string;
}

const SIMPLE = /^\w+$/;
const FIRST = /^[^.[\]]+/;
const NEXT = /\.([^.[\]]+)|\[(?:'([^']*)'|"([^"]*)"|([^[\]'"][^[\]]*))\]/y;
const BRACKETS = /\[(?:'[^']*'|"[^"]*"|[^[\]]*)\]/g;

/** The parts of a name, or undefined when it is malformed or has more than `most`. `tags[]` is the same as `tags`. */
export function parseName(name: string, most = Infinity): Segment[] | undefined {
  const first = FIRST.exec(name)?.[0];
  if (first === undefined) return undefined;
  const segments: Segment[] = [{ key: first, inBrackets: false, spelling: first }];
  const end = name.endsWith("[]") ? name.length - 2 : name.length;
  for (let position = first.length; position < end; position = NEXT.lastIndex) {
    NEXT.lastIndex = position;
    const match = NEXT.exec(name);
    if (!match || segments.length >= most) return undefined;
    const key = (match[1] ?? match[2] ?? match[3] ?? match[4]) as string;
    segments.push({ key, inBrackets: match[1] === undefined, spelling: match[0] });
  }
  return segments;
}

/** The name that labels and messages are found by: `bugs[2].owner` gives `bugs.owner`. */
export function bareName(name: string): string {
  return name.includes("[") ? name.replace(BRACKETS, "") : name;
}

/** How a map's key is written in a name. */
export function spellKey(key: string): string {
  if (/^[\p{L}\p{N}_-]+$/u.test(key)) return `[${key}]`;
  return key.includes("'") ? `["${key}"]` : `['${key}']`;
}

/** The value that an input's name points to, or undefined. A getter counts; what all objects inherit does not. */
export function valueAt(values: unknown, name: string): unknown {
  if (SIMPLE.test(name)) return memberOf(values, name);
  return parseName(name)?.reduce((value, { key }) => memberOf(value, key), values);
}

export function memberOf(value: unknown, key: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  return Object.hasOwn(value, key) || !(key in Object.prototype) ? (value as Record<string, unknown>)[key] : undefined;
}
