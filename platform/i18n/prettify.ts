/** A label made from a field's name: `bugs[0].homeURL` gives "Bugs Home URL". */
export function prettify(name: string): string {
  return name
    .replace(/\[[^\]]*\]/g, "")
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}(?!s(?!\p{Ll}))\p{Ll})/gu, "$1 $2")
    .split(/[.\s]+/)
    .filter((word) => word !== "")
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()))
    .join(" ");
}
