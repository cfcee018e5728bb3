// What the `email` finisher's options mean.
import type { Values } from "../../forms/form.js";
import { type MailOptions, mailboxOf } from "../../mail/message.js";
import { compileText } from "../../views/text-template.js";
import type { EmailOptions } from "../definition/finisher.js";
import type { ShownRun } from "../pages/page.js";
import { wordingOf } from "../pages/texts.js";
import type { SubmissionCopy } from "./stored.js";

export const ADDRESS_KEYS = ["to", "cc", "bcc", "replyTo"] as const;

/** The author's commas separate addresses. Those inside Liquid, or in an answer, do not. */
export function addressTemplatesOf(written: string | readonly string[] = []): string[] {
  return [written].flat().flatMap((each) => (each.includes("{%") ? each : each.split(/,(?![^{]*}})(?![^"]*"\s*<)/)));
}

/** Undefined when it has nobody to go to, as when an optional address was left empty. */
export function mailOf(
  run: ShownRun,
  copy: SubmissionCopy,
  answers: Values,
  options: EmailOptions,
): MailOptions | undefined {
  const { request } = run;
  const { timeZone, params } = request.config;
  const { id: reference, title, review, finishedAt } = copy;
  const data = { params, ...answers, reference, answers, submission: { reference, title, review, finishedAt } };
  const textOf = (source: string): string => compileText(source, timeZone).text(data);

  const [to = [], cc, bcc, replyTo] = ADDRESS_KEYS.map((key) =>
    addressTemplatesOf(options[key]).flatMap((template) => {
      const text = textOf(template).trim();
      const mailbox = mailboxOf(text);
      if (text && !mailbox)
        request.context.log.warn({ reference }, `The email finisher left out a "${key}" that is not one address`);
      return mailbox ?? [];
    }),
  );
  if (!to.length) return undefined;
  const worded = (written: string | undefined) => written && wordingOf(request, written, written);
  const { view, attach, locale } = options;
  const content =
    view === undefined
      ? (worded(options.content) ?? `${request.context.t("awning.wizard.confirmation.reference")}: {{ reference }}`)
      : undefined;
  const subject = options.subject === undefined ? title : textOf(worded(options.subject) ?? "");
  return { to, cc, bcc, replyTo, subject, view, content, data, attach, locale, submission: reference };
}
