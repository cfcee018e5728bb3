import type { Context } from "../../actions/controller.js";
import type { SubmissionCopy } from "../submissions/stored.js";
import type { AnyAnswers } from "./answer-types.js";

export type FinisherOptions = Readonly<Record<string, unknown>>;

export interface RunInfo {
  /** Unguessable, and the same on every attempt to finish: a key for another system's idempotency. */
  readonly id: string;
  /** Short enough to read aloud. The confirmation shows it, and it is the submission's id. */
  readonly reference: string;
  readonly wizard: string;
  /** What `load` named. */
  readonly record: string | null;
}

type Texts = string | readonly string[];

/** Each text is Liquid over the answers, and `content` is Markdown as well. */
export interface EmailOptions {
  readonly to: Texts;
  readonly cc?: Texts;
  readonly bcc?: Texts;
  readonly replyTo?: Texts;
  readonly subject?: string;
  readonly content?: string;
  readonly view?: string;
  readonly attach?: Texts;
  /** For mail to the team, who may not read the applicant's language. */
  readonly locale?: string;
}

/** The answers as they leave the application: as JSON, and without secrets, such as passwords. */
export interface Submission {
  /** The answers as the review showed them. */
  readonly copy: SubmissionCopy;
  /** Queues a mail, as the `email` finisher does. */
  mail(options: EmailOptions): Promise<void>;
  /** Keeps it, with its files, for `awning submissions`. */
  store(): Promise<void>;
  /** Queues it, to be posted to `url` once the run has closed. */
  send(webhook: { readonly url: string; readonly secretEnv: string }): Promise<void>;
}

export interface FinishContext<Answers = AnyAnswers> extends Context<Answers> {
  /** Those on the current path, all checked again. `form` is the same object. */
  readonly answers: Answers;
  readonly run: RunInfo;
  /** What the definition wrote under this finisher's name. */
  readonly options: FinisherOptions;
  readonly submission: Submission;
}

export interface Finisher<Answers = AnyAnswers> {
  readonly name: string;
  /**
   * Runs in the transaction that closes the run, which begins with its first query. It may return a resolution in place of the confirmation. When it
   * throws or adds an error, all that it did is undone and the run stays open.
   */
  finish(context: FinishContext<Answers>): unknown;
  /**
   * Gives a sentence when a definition's options are wrong. It is asked when the wizard is loaded, and again, with
   * `serving`, when the application starts: only then must its environment be complete.
   */
  check?(options: FinisherOptions, phase: { readonly serving: boolean }): string | undefined;
}
