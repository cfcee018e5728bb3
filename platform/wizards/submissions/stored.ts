// The public shape of `services.submissions`.
import type { UploadedFile } from "../../forms/input.js";
import type { AnyAnswers } from "../definition/answer-types.js";

export interface ReviewRow {
  /** The field's name in its step, such as `address.town`. */
  readonly name: string;
  readonly label: string;
  /** None for an empty answer, and several for a list. `file` is a file's id. */
  readonly parts: readonly { readonly text: string; readonly file?: string }[];
}

/** One page of answers: a step, or one item of a repeated step. */
export interface ReviewSection {
  /** The step's place in the run. Null for answers that no step asks for any longer. */
  readonly address: string | null;
  /** The item's index in a repeated step. */
  readonly item?: number;
  readonly title: string;
  readonly rows: readonly ReviewRow[];
}

/** All that a copy of the answers shows. */
export interface SubmissionCopy {
  /** The reference that the person was shown. */
  readonly id: string;
  readonly wizard: string;
  readonly title: string;
  readonly finishedAt: Date;
  readonly locale: string;
  /** The answers as they were asked, in the person's language. */
  readonly review: readonly ReviewSection[];
}

export interface StoredSubmission extends SubmissionCopy {
  /** As JSON, and without secrets. A file is `{ id, name, type, size }`. */
  readonly answers: AnyAnswers;
  /** Of the definition that it answered. Null if release 0.1 stored it: its `review` then has today's labels. */
  readonly version: string | null;
  /** Who was signed in. */
  readonly user: string | null;
  /** What `load` named. */
  readonly record: string | null;
  /** Null until `update` sets it, as `assignee` is. */
  readonly status: string | null;
  readonly assignee: string | null;
}

export interface SubmissionHandling {
  readonly status?: string | null | undefined;
  readonly assignee?: string | null | undefined;
}

export interface SubmissionFilter extends SubmissionHandling {
  /** Give this or `user`. A search needs it. */
  readonly wizard?: string | undefined;
  readonly user?: string | undefined;
  /** Each of its words must start a word in the answers or the reference, whatever their case and accents. */
  readonly search?: string | undefined;
  readonly since?: Date | undefined;
  /** Exclusive. */
  readonly until?: Date | undefined;
  /** Lists start at the newest, and exports at the oldest. */
  readonly order?: "newest" | "oldest" | undefined;
}

export interface SubmissionPage {
  readonly items: StoredSubmission[];
  /** The `after` of the next page, if there is one. */
  readonly next: string | undefined;
}

export type SubmissionFile = UploadedFile & { readonly id: string };

export interface WizardSummary {
  readonly name: string;
  readonly title: string;
  readonly url: string;
  readonly version: string;
  readonly steps: readonly { readonly name: string; readonly title: string }[];
  /** As it was written, for keys such as `inbox` and `meta`. */
  readonly definition: AnyAnswers;
}

export interface DraftSummary {
  readonly wizard: string;
  /** A path in the application that continues the run. It is as secret as a saved link. */
  readonly url: string;
  readonly record: string | null;
  readonly expiresAt: Date;
}

/** Runs in the transaction that erases a submission, before its row goes. */
export type EraseHook = (submission: { readonly id: string; readonly wizard: string }) => unknown;
