// How mail leaves: by SMTP, or as files.
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { jobError } from "../jobs/job.js";
import { reasonOf } from "../support/errors.js";
import { type Mailbox, mailboxOf, type MailFile, type QueuedMail } from "./message.js";

export interface MailSettings {
  /** Undefined when messages are written to `folder`. */
  readonly url: string | undefined;
  readonly from: Mailbox;
  readonly folder: string;
  /** What is wrong with the environment. Messages wait until it is mended. */
  readonly problem: string | undefined;
}

const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 60_000 };
const NOBODY = { name: "", address: "awning@localhost" };

export function mailSettings(dataFolder: string, { SMTP_URL, MAIL_FROM } = process.env): MailSettings {
  const url = SMTP_URL || undefined;
  const from = mailboxOf(MAIL_FROM ?? "");
  let problem: string | undefined;
  // The URL may hold a password, so it is never quoted.
  if (url && !(/^smtps?:\/\/[^/]/i.test(url) && URL.canParse(url)))
    problem = "SMTP_URL is not an smtp:// or smtps:// URL.";
  else if (url && !from) problem = `SMTP_URL is set, but MAIL_FROM is ${MAIL_FROM ? "not one address" : "not"}.`;
  return { url, from: from ?? NOBODY, folder: join(dataFolder, "mail"), problem };
}

/** Gives the recipients that the server refused while it took the message for others. */
export async function transmit(
  { url, from, folder, problem }: MailSettings,
  mail: QueuedMail,
  { id, files, signal }: { id: string; files: readonly MailFile[]; signal: AbortSignal },
): Promise<string[]> {
  if (problem) throw jobError(problem);
  const { createTransport } = await import("nodemailer");
  const { to, cc, bcc, replyTo, subject, html, text, date, locale, only } = mail;
  const message = {
    ...{ from, to, cc, bcc, replyTo, html, text, date },
    // A mail reader would decode this much of an answer as if it were the header's own encoding.
    subject: subject.replaceAll("=?", "=\u200b?"),
    // The same on every attempt, so that a receiver can tell a duplicate.
    messageId: `<${id}@${from.address.split("@")[1]}>`,
    headers: { "Content-Language": locale, "Auto-Submitted": "auto-generated" },
    attachments: files.map(({ filename, type, content }) => ({
      filename,
      contentType: type,
      content: Buffer.from(content),
    })),
    ...(only && { envelope: { from: from.address, to: [...only] } }),
  };
  if (!url) {
    const composer = createTransport({ streamTransport: true, buffer: true, newline: "windows" });
    await writeMessage(folder, fileNameOf(mail, id), (await composer.sendMail(message)).message as Buffer);
    return [];
  }

  const transport = createTransport({ url, ...TIMEOUTS });
  const { promise: stopped, abandon } = rejectionAt(signal);
  try {
    return (await Promise.race([transport.sendMail(message), stopped])).rejected.map(String);
  } catch (error) {
    const { responseCode = 0, command } = error as { responseCode?: number; command?: string };
    // A refused sign-in or sender is the operator's to mend, so only a refusal of this message is final.
    const isFinal = responseCode >= 550 && (command === "RCPT TO" || command === "DATA");
    throw jobError(reasonOf(error), { isFinal });
  } finally {
    abandon();
    transport.close();
  }
}

/** Rejects a moment after the application begins to stop: most messages are through by then, and are not sent twice. */
function rejectionAt(signal: AbortSignal): { promise: Promise<never>; abandon(): void } {
  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => undefined;
  const promise = new Promise<never>((_, reject) => {
    onAbort = () => (timer = setTimeout(reject, 3000, new Error("The application stopped first.")));
  });
  if (signal.aborted) onAbort();
  else signal.addEventListener("abort", onAbort);
  return { promise, abandon: () => (clearTimeout(timer), signal.removeEventListener("abort", onAbort)) };
}

const markOf = (submission: string): string => `.${submission.replace(/[^\w-]/g, "_")}.`;

/** Names sort by time, and show the submission with which the file is erased. */
function fileNameOf({ date, submission }: QueuedMail, id: string): string {
  return `${date.toISOString().replace(/[-:.]/g, "")}${submission ? markOf(submission) : "."}${id}.eml`;
}

/** Whoever watches the folder never sees half a message. */
async function writeMessage(folder: string, name: string, bytes: Buffer): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const unfinished = join(folder, "..", `.${name}.part`);
  await writeFile(unfinished, bytes, { mode: 0o600 });
  await rename(unfinished, join(folder, name)).catch(() => writeFile(join(folder, name), bytes, { mode: 0o600 }));
  await rm(unfinished, { force: true });
}

/** Tells whether there were any. */
export async function eraseMessageFiles(folder: string, submission: string): Promise<boolean> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    throw error;
  });
  const own = names.filter(
    (name) => name.replace(/^\w+/, "").startsWith(markOf(submission)) && name.split(".").length === 4,
  );
  for (const name of own) await rm(join(folder, name), { force: true });
  return own.length > 0;
}
