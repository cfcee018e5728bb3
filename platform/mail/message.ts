import type { Message } from "../support/message.js";

export type MailAddress = string | { readonly name?: string; readonly address: string };
export type MailAddresses = MailAddress | readonly MailAddress[];

export interface MailFile {
  readonly filename: string;
  readonly type?: string;
  readonly content: string | Uint8Array;
}

/** Give one of `view`, `content` and `text`. */
export interface MailOptions {
  /** Each text is one address, so that an answer cannot name several. */
  readonly to: MailAddresses;
  readonly cc?: MailAddresses | undefined;
  readonly bcc?: MailAddresses | undefined;
  readonly replyTo?: MailAddresses | undefined;
  /** Plain text, or a `localizableMessage`. */
  readonly subject: string | Message;
  /** A Liquid view, or a Markdown file such as `views/welcome.md`, without its ending. */
  readonly view?: string | undefined;
  /** Markdown with Liquid in it. Put people's text in `data`, never here. */
  readonly content?: string | undefined;
  /** Plain text, which is never read as a template. */
  readonly text?: string | undefined;
  readonly data?: Readonly<Record<string, unknown>> | undefined;
  /** @internal Stands in for `data` in Markdown, where an answer prints as the review writes it. */
  readonly wordedData?: Readonly<Record<string, unknown>> | undefined;
  /** In an event's transaction it defaults to the request's, and elsewhere to the application's first. */
  readonly locale?: string | undefined;
  readonly files?: readonly MailFile[] | undefined;
  /** The id of a submission. Erasing that erases the message. */
  readonly submission?: string | undefined;
  /** The names of `mailAttachment` extensions, such as "pdf". They need `submission`. */
  readonly attach?: string | readonly string[] | undefined;
}

export interface Mail {
  /** Renders the message now, and queues it in the caller's transaction. */
  send(message: MailOptions): Promise<void>;
}

export interface Mailbox {
  readonly name: string;
  readonly address: string;
}

/** A message as it waits in its job. */
export interface QueuedMail {
  readonly to: Mailbox[];
  readonly cc: Mailbox[];
  readonly bcc: Mailbox[];
  readonly replyTo: Mailbox[];
  readonly subject: string;
  readonly html: string;
  readonly text: string;
  readonly locale: string;
  readonly date: Date;
  readonly files: readonly MailFile[];
  readonly submission: string | undefined;
  readonly attach: readonly string[];
  /** What the attachments are made from. */
  readonly copy: unknown;
  /** The recipients that are still owed it, after a server took it for the others. */
  readonly only?: readonly string[];
}

/** A message that has left, as a test sees it. */
export interface SentMail extends Pick<QueuedMail, "subject" | "html" | "text" | "locale" | "files"> {
  readonly to: string[];
  readonly cc: string[];
  readonly bcc: string[];
  readonly replyTo: string[];
}

const PART = String.raw`[^\s\p{C}@<>()[\]\\,;:"]+`;
const ADDRESS = new RegExp(`^${PART}@${PART}$`, "u");
const NAMED = /^"?([^<>@"]*?)"?\s*<([^<>]+)>$/;
const LONGEST_ADDRESS = 254;

/** One address, with or without a name. Undefined for anything else. */
export function mailboxOf(given: MailAddress): Mailbox | undefined {
  const text = String((typeof given === "string" ? given : given?.address) ?? "").trim();
  const [, named = "", address = text] = (text.length <= 2 * LONGEST_ADDRESS && NAMED.exec(text)) || [];
  if (address.length > LONGEST_ADDRESS || !ADDRESS.test(address)) return undefined;
  return { name: oneLine(typeof given === "string" ? named : (given.name ?? named)), address };
}

export function mailboxesOf(header: string, given: MailAddresses = []): Mailbox[] {
  return [given].flat().map((each) => {
    const mailbox = mailboxOf(each);
    if (mailbox) return mailbox;
    throw new TypeError(`The mail's "${header}" is not one address. For several, give a list.`);
  });
}

/** Text for a header. */
export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
