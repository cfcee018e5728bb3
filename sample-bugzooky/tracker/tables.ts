import type { Generated, Kysely } from "awning";

export interface Tables {
  people: {
    id: Generated<number>;
    username: string;
    usernameKey: string;
    firstName: string;
    lastName: string;
    email: string | null;
    administrator: boolean;
    passwordHash: string | null;
  };
  components: { id: Generated<number>; name: string; nameKey: string };
  bugs: {
    id: Generated<number>;
    version: number;
    openedOn: string;
    shortDescription: string;
    /** The start of the short description, in lower case. */
    sortKey: string;
    longDescription: string;
    componentId: number;
    ownerId: number;
    /** Copies of the names' keys, so that one index sorts by each. The database carries a new name over. */
    componentKey: string;
    ownerKey: string;
    /** A place in PRIORITIES or STATUSES, so that the database sorts by rank and not by name. */
    priority: number;
    status: number;
    dueDate: string | null;
    percentComplete: number | null;
  };
  history: {
    id: Generated<number>;
    bugId: number;
    kind: "opened" | "changed" | "commented" | "attached";
    /** A name and not an id, so that the history outlives the person's account. */
    author: string;
    at: string;
    version: number | null;
    changes: string | null;
    text: string | null;
  };
  attachments: {
    bugId: number;
    index: number;
    fileId: string;
    name: string;
    type: string;
    size: number;
    preview: string | null;
  };
  bug_words: { rowid: number; summary: string; everything: string };
  setup_tokens: { digest: string };
}

export type Database = Kysely<Tables>;
