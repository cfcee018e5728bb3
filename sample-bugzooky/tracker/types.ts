export const PRIORITIES = ["Blocker", "Critical", "High", "Medium", "Low", "Trivial"] as const;
export const STATUSES = ["New", "Assigned", "Resolved", "Closed"] as const;
export const OPEN_STATUSES = ["New", "Assigned"] as const;

export type Priority = (typeof PRIORITIES)[number];
export type Status = (typeof STATUSES)[number];

export interface Person {
  readonly id: number;
  readonly username: string;
  readonly firstName: string;
  readonly lastName: string;
}

export interface Account extends Person {
  readonly email: string | null;
  readonly administrator: boolean;
}

export interface Component {
  readonly id: number;
  readonly name: string;
}

/** The parts of a bug that people edit. */
export interface BugDetails {
  readonly shortDescription: string;
  readonly longDescription: string;
  readonly component: Component;
  readonly owner: Person;
  readonly priority: Priority;
  readonly status: Status;
  readonly dueDate: string | null;
  readonly percentComplete: number | null;
}

export interface Bug extends BugDetails {
  readonly id: number;
  /** Goes up by one with each edit. */
  readonly version: number;
  readonly openedOn: Date;
}

export interface Change {
  readonly field: keyof BugDetails;
  readonly from: BugDetails[keyof BugDetails];
  readonly to: BugDetails[keyof BugDetails];
}

export const fullName = ({ firstName, lastName }: Person): string => `${firstName} ${lastName}`;

/** Two names that differ only in case are the same name. */
export const keyOf = (name: string): string => name.normalize("NFKC").toLowerCase();

/** Both databases hold nine digits in an integer. */
export function parseId(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}
