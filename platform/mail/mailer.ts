// `services.mail`, and the job that delivers what it queues.
import type { Job, JobContext, Jobs } from "../jobs/job.js";
import type { Awaitable } from "../support/awaitable.js";
import { AwningError } from "../support/errors.js";
import type { Log } from "../support/log.js";
import { didYouMean } from "../support/suggestion.js";
import { mailboxesOf, type MailFile, type MailOptions, type QueuedMail, type SentMail } from "./message.js";
import { type MailReader, type MailViews, renderMail } from "./render.js";
import { type MailSettings, transmit } from "./transport.js";

export const MAIL_JOB = "awning/mail";

/** Makes a file of a submission, for `attach`. It runs in the mail's job, so a failure is retried and fails no finish. */
export interface AttachmentMaker<Copy> {
  readonly name: string;
  create(context: Pick<JobContext, "services" | "config" | "log"> & { readonly submission: Copy }): Awaitable<MailFile>;
}

export interface MailerSetup {
  readonly settings: MailSettings;
  readonly jobs: Jobs;
  readonly log: Log;
  readonly attachments: readonly AttachmentMaker<never>[];
  /** Asked at each message, because services are created before the bundles are loaded. */
  views(): MailViews;
  caller(): (MailReader & { readonly submission?: string | undefined }) | undefined;
  findCopy(submission: string): Promise<unknown>;
}

export function checkAttachments(names: readonly string[], known: readonly { name: string }[], place = {}): void {
  const missing = names.find((name) => !known.some((each) => each.name === name));
  if (missing === undefined) return;
  const fix =
    missing === "pdf"
      ? 'Add "awning/pdf" to the setting "extensions", or leave attach out.'
      : didYouMean(missing, ["pdf", ...known.map(({ name }) => name)]);
  throw new AwningError("AWN_UNKNOWN_EXTENSION", `The mail has attach: ${missing}, which no pack supplies.`, {
    ...place,
    fix,
  });
}

export class Mailer {
  /** Told of each message that has left. */
  readonly observers = new Set<(mail: SentMail) => void>();
  readonly job: Job<QueuedMail> = { name: MAIL_JOB, run: (context) => this.#deliver(context) };
  readonly #setup: MailerSetup;
  #hasWarned = false;

  constructor(setup: MailerSetup) {
    this.#setup = setup;
  }

  get settings(): MailSettings {
    return this.#setup.settings;
  }

  /** `unstored` is the submission, where that may not be in the store. */
  async send(options: MailOptions, unstored?: unknown): Promise<void> {
    const { jobs, attachments, views, findCopy } = this.#setup;
    const caller = this.#setup.caller() ?? {};
    const { submission = caller.submission, files = [] } = options;
    const to = mailboxesOf("to", options.to);
    if (!to.length) throw new TypeError('The mail has no "to".');
    const attach = [options.attach ?? []].flat();
    checkAttachments(attach, attachments);
    const copy = attach.length ? (unstored ?? (submission && (await findCopy(submission)))) : undefined;
    if (attach.length && !copy) throw new TypeError('The mail has "attach", but "submission" names no stored one.');
    const mail: QueuedMail = {
      to,
      cc: mailboxesOf("cc", options.cc),
      bcc: mailboxesOf("bcc", options.bcc),
      replyTo: mailboxesOf("replyTo", options.replyTo),
      ...(await renderMail(views(), options, caller)),
      ...{ date: new Date(), files, submission, attach, copy },
    };
    await jobs.add(MAIL_JOB, mail, { submission });
  }

  /** Says once that mail does not leave this machine. */
  warnOfFiles(): void {
    const { url, folder } = this.settings;
    if (url || this.#hasWarned) return;
    this.#hasWarned = true;
    this.#setup.log.warn(
      `SMTP_URL is not set, so mail is not sent. Each message is written as a .eml file to ${folder}.`,
    );
  }

  async #deliver({ id, data: mail, signal, services, config, log }: JobContext<QueuedMail>): Promise<void> {
    const { jobs, attachments } = this.#setup;
    checkAttachments(mail.attach, attachments);
    const files = [...mail.files];
    for (const maker of attachments.filter(({ name }) => mail.attach.includes(name)))
      files.push(await maker.create({ submission: mail.copy as never, services, config, log }));

    this.warnOfFiles();
    const refused = await transmit(this.settings, mail, { id, files, signal });
    for (const address of refused)
      await jobs.add(MAIL_JOB, { ...mail, only: [address] }, { submission: mail.submission });
    const { subject, html, text, locale } = mail;
    const [to = [], cc = [], bcc = [], replyTo = []] = [mail.to, mail.cc, mail.bcc, mail.replyTo].map((mailboxes) =>
      mailboxes.map(({ address }) => address),
    );
    for (const observer of this.observers) observer({ to, cc, bcc, replyTo, subject, html, text, locale, files });
  }
}
