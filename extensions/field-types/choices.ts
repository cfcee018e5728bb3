import { fieldType, normalForm } from "awning";
import { fold } from "../notation/characters.js";

// Intl has no words for yes and no. Words that mean yes in one language and no in another, such as "tak", are left out.
const YES = new Set(
  "true t yes y on ja oui sí si sì sim da да так ano áno kyllä igen evet ναι نعم بله כן हाँ はい 是 예 네".split(" "),
);
const NO = new Set(
  "false f no n off nein nee nej nei non não nu ne nie нет ні не ei nem hayır όχι لا خیر לא नहीं いいえ 否 아니요".split(
    " ",
  ),
);

/** More options than this are easier to find in a select than among radios. */
const MOST_RADIOS = 6;

const FILLED = { type: "string", minLength: 1 };
const LABELS = { description: "a text for each value", type: "object", additionalProperties: FILLED };

const labelOf = (labels: Record<string, string> = {}, value: string): string | undefined =>
  Object.hasOwn(labels, value) ? labels[value] : undefined;

export const boolean = fieldType<boolean>({
  name: "boolean",
  options: { labels: LABELS },
  literal: { expected: "true or false", read: (written) => (typeof written === "boolean" ? written : undefined) },
  convert(text, { fail }) {
    const word = fold(text);
    if (YES.has(word)) return true;
    if (NO.has(word)) return false;
    return /^[+-]?\d+$/.test(word) ? Number(word) > 0 : fail("converter.boolean.invalidBoolean");
  },
  checkbox: true,
  widget: ({ options }) => (options.required ? "radios" : "checkbox"),
  choices: ({ options: { labels } }) => [
    { value: "true", label: labelOf(labels, "true") ?? "awning.field.yes" },
    { value: "false", label: labelOf(labels, "false") ?? "awning.field.no" },
  ],
  schema: { type: "boolean" },
  compare: false,
  localised: false,
  overridable: true,
});

export const enumeration = fieldType<string>({
  name: "enum",
  options: {
    values: { description: "a list of values, each a text. Put numbers in quotes", type: "array", items: FILLED },
    labels: LABELS,
  },
  check({ values = [], labels = {} }, refuse) {
    const known = values as string[];
    if (known.length === 0) refuse("values", "needs a list of values, each a text.", "Put numbers in quotes.");
    const repeated = known.find((value, index) => known.indexOf(value) !== index);
    if (repeated) refuse("values", `lists the value "${repeated}" twice.`, "Remove one.");
    const stray = Object.keys(labels).find((value) => !known.includes(value));
    if (stray) refuse("labels", `has a label for "${stray}", which is not one of its values.`, { word: stray, known });
  },
  literal: {
    expected: "one of its values",
    read: (written, { values }) => (values.includes(written) ? (written as string) : undefined),
  },
  convert(text, { options, fail }) {
    const values = (options.values ?? []) as string[];
    if (values.includes(text)) return text;
    // The hidden difference may be in the declaration.
    const typed = normalForm(text);
    const [match, rival] = values.filter((value) => normalForm(value).trim() === typed);
    return match !== undefined && rival === undefined ? match : fail("converter.enum.notAnEnumeratedValue");
  },
  // A radio that was ticked by mistake cannot be unticked, so an optional choice is a select.
  widget: ({ options }) => (options.required && options.values.length <= MOST_RADIOS ? "radios" : "select"),
  choices: ({ options: { values, labels } }) =>
    values.map((value: string) => ({ value, label: labelOf(labels, value) })),
  schema: { type: "string" },
  publishedSchema: ({ options }) => ({ type: "string", enum: [...options.values] }),
  compare: false,
  localised: false,
  overridable: true,
});
