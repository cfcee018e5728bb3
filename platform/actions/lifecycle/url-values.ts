// Anyone can write a URL, and no error is shown for it, so a value from one that breaks its rules gives way to the
// starting value.
import type { BindOptions, Bound } from "../../forms/form.js";
import type { Invocation } from "./invocation.js";

const firstNameOf = (name: string): string => name.split(/[.[]/, 1)[0] as string;

/** Whether a field's value comes from the request's URL. */
export function fromUrl({ input, isHeld }: Invocation): BindOptions["guards"] {
  if (input.isSafe && !isHeld) return () => true;
  if (input.query.size === 0 && input.path.size === 0) return undefined;
  const inQuery = [...input.query.keys()].filter((name) => !input.body.params.has(name));
  const names = new Set(inQuery.map(firstNameOf).filter((name) => !input.json || !Object.hasOwn(input.json, name)));
  for (const name of input.path.keys()) names.add(firstNameOf(name));
  return (name) => names.has(name);
}

/** An input would otherwise show such a value, and a hidden one send it on. */
export function withoutRefusedText(bound: Bound, isFromUrl: BindOptions["guards"]): Bound {
  const refused = bound.fellBack?.filter((name) => isFromUrl?.(firstNameOf(name))) ?? [];
  if (refused.length === 0) return bound;
  const isRefused = (name: string): boolean =>
    refused.some((each) => name === each || name.startsWith(`${each}.`) || name.startsWith(`${each}[`));
  return { ...bound, typed: new Map([...bound.typed].filter(([name]) => !isRefused(name))) };
}
