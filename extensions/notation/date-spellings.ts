// How people write dates, where that differs from how Intl does. The tables are model-written.
import { lettersOf, vocabularyOf, type Word } from "./date-vocabulary.js";
import { remember, rememberPairs } from "./remember.js";

/** What may follow the number of a day, by language. */
const ORDINAL_ENDINGS: Readonly<Record<string, string>> = {
  af: "ste de e",
  as: "লা ৰা ঠা ই শে",
  az: "ci cı cu cü",
  be: "га е ае ага",
  bg: "ви ри ти ми",
  bn: "লা রা ঠা ই শে",
  br: "añ vet l de re",
  ca: "r n t è er on",
  cy: "af ail il ydd edd ed fed eg ain",
  de: "te ter ten tem ste ster sten",
  el: "η ης ην",
  es: "o ro ero er do to mo vo no",
  eu: "a an ean",
  fa: "م ام",
  fi: "s nen",
  fr: "er ier e ème ième eme nd",
  fy: "e ste de",
  ga: "ú d a",
  gd: "d na s mh",
  gl: "o",
  gu: "લી જી થી ઠી ઠ્ઠી મી",
  hi: "ला ली रा री था थी ठा ठी वाँ वां वीं वें",
  hr: "og vi gi ći ti mi",
  hu: "a e je án én jén",
  hy: "ին րդ",
  it: "o mo",
  ka: "ლი ე",
  kk: "ші шы інші ыншы",
  kn: "ನೇ",
  mk: "ви ри ти ми",
  mr: "ला ली रा री था थी वा वी",
  nb: "ste dre dje de te ende",
  nl: "e ste de",
  nn: "ste dre dje de te ande",
  no: "ste dre dje de te ende",
  pl: "go ego szy gi ci ty my",
  pt: "o ro",
  ru: "го ого е ое ье ьего",
  sr: "ог ви ги ћи ти ми og vi gi ći ti mi",
  sv: "a e",
  ta: "ஆம் ம் வது",
  te: "వ",
  tr: "inci ıncı uncu üncü nci ncı",
  uk: "го ого е ше ге тє те",
};

const ENGLISH_ENDINGS: Readonly<Record<string, string>> = { one: "st", two: "nd", few: "rd", other: "th" };
const englishOrdinals = new Intl.PluralRules("en", { type: "ordinal" });

/** Words that say nothing, as in "the 2nd of May". */
const FILLERS: Readonly<Record<string, string>> = {
  ca: "el dia de del",
  cs: "dne",
  cy: "y yr o",
  da: "den",
  de: "den der dem",
  en: "the of",
  es: "el del día",
  fil: "ika ng",
  fr: "le",
  id: "tanggal tgl ke",
  it: "il",
  ka: "მე",
  ms: "hb ke",
  nb: "den",
  nl: "de",
  nn: "den",
  no: "den",
  pl: "dnia r roku",
  pt: "dia",
  ru: "год года",
  sv: "den",
  ta: "தேதி",
  te: "తేదీ",
  uk: "рік року",
  vi: "ngày năm",
  yue: "号 號",
  zh: "号 號",
};

/** Usual names of months that are not the start of a name that Intl gives. */
const MONTHS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  de: { januar: 1, jänner: 1, feber: 2, mrz: 3 },
  es: { septiembre: 9, setiembre: 9 },
  he: { מרס: 3 },
  hi: { सितम्बर: 9, अक्टूबर: 10, अक्तूबर: 10, नवम्बर: 11, दिसम्बर: 12 },
};

/** Letters that Unicode does not split into a base and an accent, with what a keyboard that lacks them offers. */
const BASE_LETTERS = new Map(
  "ß:ss æ:ae œ:oe ø:o ł:l đ:d ð:d þ:th ħ:h ı:i ə:e ς:σ ى:ي ی:ي ک:ك ة:ه"
    .split(" ")
    .map((pair) => pair.split(":") as [string, string]),
);
/** Accents, Hebrew and Arabic vowel points, the Indic nukta, and the signs that mark an abbreviation. */
const MARKS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u093c\u09bc\u0a3c]|[\u05f3\u0640\u0970]/gu;
const SHORTEST_ABBREVIATION = 3;

const languageOf = (locale: string) => locale.split("-", 1).join("");
const wordsIn = (table: Readonly<Record<string, string>>, locale: string) =>
  table[languageOf(locale)]?.split(" ") ?? [];

/** The letters of folded text, without accents. Raised letters, as in 1ᵉʳ, become ordinary ones. */
export function bareLettersOf(folded: string): string {
  const bare = folded.replace(/[ºª˚]/g, "°").normalize("NFKD").replace(MARKS, "");
  return lettersOf(bare.replace(/[^\0-\x7f]/g, (letter) => BASE_LETTERS.get(letter) ?? letter));
}

const endingsOf = remember((locale) => ["°", ...wordsIn(ORDINAL_ENDINGS, locale).map(bareLettersOf)]);

/** The endings that make an ordinal of this number, as bare letters. */
export function ordinalEndings(number: number, locale: string): readonly string[] {
  // "2st" is as likely to be a slip for 21st as for 2nd.
  if (languageOf(locale) === "en") return [ENGLISH_ENDINGS[englishOrdinals.select(number)] ?? "th"];
  return endingsOf(locale);
}

/** März is written Marz or Maerz. */
function spellingsOf(word: string): string[] {
  return [word, word.replace(/[äöü]/g, "$&e").replaceAll("å", "aa").replaceAll("ø", "oe")].map(bareLettersOf);
}

/** The locale's vocabulary by bare letters, with abbreviations. A spelling that could mean two things is left out. */
export const looseVocabularyOf = rememberPairs((locale, calendar): ReadonlyMap<string, Word> => {
  const exact = vocabularyOf(locale, calendar);
  const months = calendar === "gregory" ? Object.entries(MONTHS[languageOf(locale)] ?? {}) : [];
  const words: [string, Word][] = [
    ...exact,
    ...months.map(([name, month]): [string, Word] => [name, { kind: "month", month }]),
    ...wordsIn(FILLERS, locale).map((name): [string, Word] => [name, { kind: "filler" }]),
  ];
  const whole = words.flatMap(([name, word]) => spellingsOf(name).map((spelling): [string, Word] => [spelling, word]));
  const starts = whole.flatMap(([name, word]) => {
    const count = word.kind === "month" || word.kind === "weekday" ? name.length - SHORTEST_ABBREVIATION : 0;
    return Array.from({ length: count }, (_, cut): [string, Word] => [name.slice(0, -1 - cut), word]);
  });
  // A whole word wins over the start of another, and what Intl writes wins over both.
  const meanings = [...agreed(starts), ...agreed(whole), ...exact];
  return new Map([...new Map(meanings)].filter((entry): entry is [string, Word] => entry[1] !== undefined));
});

/** Each spelling with its meaning, or with undefined where it has several. */
function agreed(entries: readonly [string, Word][]): Map<string, Word | undefined> {
  const meanings = new Map<string, Word | undefined>();
  for (const [spelling, word] of entries) {
    const isAgreed = !meanings.has(spelling) || JSON.stringify(meanings.get(spelling)) === JSON.stringify(word);
    meanings.set(spelling, isAgreed ? word : undefined);
  }
  return meanings;
}
