/**
 * The same as `{ ...first, ...second }`, for the path of a request. On Node 20, a key that is added to a spread copy
 * gives that one object a hidden class of its own, which slows all the code that then reads it.
 */
export function merged<First extends object, Second extends object = object>(
  first: First | null | undefined,
  second?: Second | null,
): First & Second {
  // Assigning this key would set the prototype.
  const isUnsafe = (first && Object.hasOwn(first, "__proto__")) || (second && Object.hasOwn(second, "__proto__"));
  return (isUnsafe ? { ...first, ...second } : Object.assign({}, first, second)) as First & Second;
}
