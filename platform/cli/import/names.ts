const LIQUID_WORDS = "and or not contains true false nil null empty blank today this self";
const BUTTONS = "next back cancel save add remove finish";
/** The wizard's own pages, and the first parts of its keys in a bundle. */
const PAGES = "start review confirmation tasks saved done files steps sections wizard awning";
const RESERVED = new Set(`${LIQUID_WORDS} ${BUTTONS} prototype`.split(" "));
const RESERVED_FOR_STEPS = new Set(PAGES.split(" "));

const MOST_WORDS = 4;
const SMALL_WORDS = new Set(
  "a an the of to for in on at and or is are be by with that this what whats which do does you your can have has will any".split(
    " ",
  ),
);

export function isFieldName(name: string): boolean {
  return /^[A-Za-z][\w-]*$/.test(name) && !RESERVED.has(name) && !(name in Object.prototype);
}

export const isStepName = (name: string): boolean => isFieldName(name) && !RESERVED_FOR_STEPS.has(name);

/** A short name in camel case, from a path, a title or a name that Awning does not allow. */
export function nameFrom(text: string, fallback: string): string {
  const plain = text
    .normalize("NFKD")
    .replace(/[\p{M}'’]/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2");
  let words: string[] = plain.toLowerCase().match(/[a-z\d]+/g) ?? [];
  if (words.length > MOST_WORDS) words = words.filter((word) => !SMALL_WORDS.has(word)).slice(0, MOST_WORDS);
  if (!/^[a-z]/.test(words[0] ?? "")) words.unshift(fallback);
  const camel = (parts: string[]): string =>
    parts.join(" ").replace(/ (.)/g, (_, first: string) => first.toUpperCase());
  return isStepName(camel(words)) ? camel(words) : camel([...words, fallback]);
}

export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let count = 2; isTaken(candidate); count++) candidate = `${name}${count}`;
  return candidate;
}
