import { wordsOf } from "../words.js";

/** What a file can fill in, and the headings that suggest each, without case, accents or punctuation. */
const HEADINGS = {
  shortDescription: [
    "shortdescription",
    "summary",
    "title",
    "subject",
    "kurzbeschreibung",
    "titel",
    "descriptioncourte",
    "titre",
    "resume",
  ],
  longDescription: [
    "longdescription",
    "description",
    "details",
    "ausfuhrlichebeschreibung",
    "beschreibung",
    "descriptiondetaillee",
  ],
  component: ["component", "module", "komponente", "composant"],
  owner: ["assignedto", "owner", "assignee", "zugewiesenan", "zustandig", "attribuea", "responsable"],
  priority: ["priority", "severity", "prioritat", "priorite"],
  status: ["status", "state", "etat", "statut"],
  openedOn: ["openedon", "opened", "created", "opendate", "angelegtam", "ouvertle"],
  dueDate: ["duedate", "due", "deadline", "falligam", "echeance"],
  percentComplete: [
    "percentcomplete",
    "complete",
    "progress",
    "fortschritt",
    "fortschrittinprozent",
    "avancement",
    "avancementenpourcentage",
  ],
};

export type Column = keyof typeof HEADINGS;
export const COLUMNS = Object.keys(HEADINGS) as Column[];

/** The heading of the file's column that fills each part of a bug. */
export type Matching = { readonly [C in Column]?: string | null };

export function guessMatching(headings: readonly string[]): Matching {
  const plain = headings.map((heading) => wordsOf(heading).join(""));
  const matching: { [C in Column]?: string } = {};
  for (const column of COLUMNS) {
    const known = HEADINGS[column].find((name) => plain.includes(name));
    if (known) matching[column] = headings[plain.indexOf(known)];
  }
  // A bug needs a short description, and a file with only one description means that one.
  if (matching.shortDescription || !matching.longDescription) return matching;
  const { longDescription, ...others } = matching;
  return { ...others, shortDescription: longDescription };
}
