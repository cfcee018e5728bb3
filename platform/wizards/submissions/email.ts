// What the `email` finisher's options mean.
import type { Values } from "../../forms/form.js";
import { type MailOptions, mailboxOf } from "../../mail/message.js";
import { compileText } from "../../views/text-template.js";
import type { EmailOptions } from "../definition/finisher.js";
import type { RunTexts } from "../pages/answer-texts.js";
import type { ShownRun } from "../pages/page.js";
import type { SubmissionCopy } from "./stored.js";

export const ADDRESS_KEYS = ["to", "cc", "bcc", "replyTo"] as const;

/** The author's commas separate addresses. Those inside Liquid, or in an answer, do not. */
export function addressTemplatesOf(written: string | readonly string[] = []): string[] {
  return [written].flat().flatMap((each) => (each.includes("{%") ? each : each.split(/,(?![^{]*}})(?![^"]*"\s*<)/)));
}

/** Undefined when it has nobody to go to, as when an optional address was left empty. */
export function mailOf(
  run: ShownRun,
  texts: RunTexts,
  copy: SubmissionCopy,
  answers: Values,
  options: EmailOptions,
): MailOptions | undefined {
  const { request } = run;
  const { timeZone, params } = request.config;
  const { id: reference, title, review, finishedAt } = copy;
  const data = { params, ...answers, reference, answers, submission: { reference, title, review, finishedAt } };

  const [to = [], cc, bcc, replyTo] = ADDRESS_KEYS.map((key) =>
    addressTemplatesOf(options[key]).flatMap((template) => {
      const text = compileText(template, timeZone).text(data).trim();
      const mailbox = mailboxOf(text);
      if (text && !mailbox)
        request.context.log.warn({ reference }, `The email finisher left out a "${key}" that is not one address`);
      return mailbox ?? [];
    }),
  );
  if (!to.length) return undefined;

  const { view, attach, locale = copy.locale } = options;
  const translator = request.translatorFor(locale);
  const sourceOf = (written: string): string => translator.find(written, request.scopes) ?? written;
  const wordedData = { ...data, ...texts.answers, reference, answers: texts.answers };
  const subject =
    options.subject === undefined ? title : compileText(sourceOf(options.subject), timeZone).text(wordedData);
  const usual = `${translator.t("awning.wizard.confirmation.reference")}: {{ reference }}`;
  const content = view === undefined ? sourceOf(options.content ?? usual) : undefined;
  return { to, cc, bcc, replyTo, subject, view, content, data, wordedData, attach, locale, submission: reference };
}
