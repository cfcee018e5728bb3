import { AwningError } from "../../support/errors.js";
import { checkExtension } from "./check.js";
import { type Extension, type Kind, KIND, type Kinds } from "./kinds.js";

/** Where an extension came from. One from an earlier origin replaces one of its kind and name from a later. */
const ORIGINS = ["option", "application", "pack", "built-in"] as const;

export interface Found {
  readonly extension: Extension;
  readonly origin: (typeof ORIGINS)[number];
  readonly file: string;
}

export interface Entry<K extends Kind = Kind> extends Found {
  readonly kind: K;
  readonly name: string;
  readonly extension: Kinds[K] & Extension;
  readonly replaces: Found[];
}

const orderOf = ({ extension }: Found): number => (extension as { order?: number }).order ?? 0;

/** The extensions in force. */
export class Registry {
  /** By order; within one order, the application's before the built-ins, and then by file. */
  readonly entries: readonly Entry[];

  constructor(found: readonly Found[]) {
    const claims = new Map<unknown, Entry>();
    const seen = new Set<Extension>();
    for (const each of found.toSorted((a, b) => ORIGINS.indexOf(a.origin) - ORIGINS.indexOf(b.origin))) {
      // A file may export what another does.
      if (seen.has(each.extension)) continue;
      seen.add(each.extension);
      checkExtension(each.extension, each.file);
      claim(claims, each);
    }
    this.entries = [...new Set(claims.values())].sort((a, b) => orderOf(a) - orderOf(b));
  }

  entriesOf<K extends Kind>(kind: K): Entry<K>[] {
    return this.entries.filter((entry) => entry.kind === kind) as unknown as Entry<K>[];
  }

  of<K extends Kind>(kind: K): Kinds[K][] {
    return this.entriesOf(kind).map(({ extension }) => extension);
  }
}

function claim(claims: Map<unknown, Entry>, found: Found): void {
  const kind = found.extension[KIND];
  const { name, handles } = found.extension as unknown as { name: string; handles?: { name: string } };
  // An exception handler claims its class. Its name counts only where it was given one, as two classes may share theirs.
  const keys = handles ? [handles, ...(name === handles.name ? [] : [`${kind} ${name}`])] : [`${kind} ${name}`];
  const rival = keys.map((key) => claims.get(key)).find((entry) => entry !== undefined);
  if (rival?.origin === found.origin) {
    const what = `The ${kind} "${name}" is also in ${rival.file}.`;
    throw new AwningError("AWN_EXTENSION_CLASH", what, { file: found.file });
  }
  if (rival) return void rival.replaces.push(found);
  const entry = { ...found, kind, name, replaces: [] } as unknown as Entry;
  for (const key of keys) claims.set(key, entry);
}
