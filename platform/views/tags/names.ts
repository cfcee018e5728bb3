/** `bugs[2].owner` as `bugs-2-owner`, which needs no escaping in HTML, a selector or a URL. */
export function idOf(name: string): string {
  return /^\w+$/.test(name) ? name : name.replace(/\W+/g, "-").replace(/-$/, "");
}

/** The row that a name is in, as people count: "3" for `bugs[2].owner`, "3.1" in a nested list, else "". */
export function rowOf(name: string): string {
  if (!name.includes("[")) return "";
  return Array.from(name.matchAll(/\[(\d+)\]/g), ([, index]) => Number(index) + 1).join(".");
}
