// The page that shows a run's saved link, and mails it.
import type { Resolution } from "../../actions/controller.js";
import { type Mailbox, mailboxOf } from "../../mail/message.js";
import { localizableError, localizableMessage } from "../../support/message.js";
import { currentPage } from "../engine/navigation.js";
import { formStateOf, renderPage, wizardUrl } from "../pages/page.js";
import { Texts, titleOfWizard } from "../pages/texts.js";
import type { Run } from "./run.js";
import { resumeKeyOf } from "./tokens.js";

const FIELD = "savedLinkAddress";
const HOUR = 60 * 60 * 1000;
const PER_RUN = { limit: 3, window: HOUR };
const PER_RECIPIENT = { limit: 5, window: 24 * HOUR };
const PER_NETWORK_IN_AN_HOUR = 20;

function linkOf({ wizard, request, id, row }: Run): { link: string; text: string } {
  const { t, format } = request.context;
  const below = `/resume/${resumeKeyOf(request.keys, wizard, id)}`;
  return {
    link: request.context.request.origin + wizardUrl(wizard, request, below),
    text: t("awning.wizard.saved.text", format(new Date(row?.expiresAt ?? 0), { type: "date", pattern: "long" })),
  };
}

export function savedPage(run: Run, failure?: { readonly status: number; readonly key: string }): Resolution {
  const { wizard, request } = run;
  const { link, text } = linkOf(run);
  const { offersMail } = request.queues;
  const form = formStateOf(request, run.urlOf(wizard.pages.saved), {
    form: wizard.savedLinkForm,
    hidden: run.hiddenInputs,
    typed: failure && new Map([[FIELD, [request.input.text(FIELD) ?? ""]]]),
    errors: failure && [{ field: FIELD, message: localizableError(failure.key) }],
  });
  return renderPage(wizard, request, {
    view: "wizard-saved",
    heading: request.context.t("awning.wizard.saved.title"),
    text,
    data: { link, nextUrl: run.urlOf(currentPage(run)), offersMail },
    status: failure?.status,
    form: offersMail ? form : undefined,
  });
}

export function asksForMail({ wizard, request, row }: Run): boolean {
  return request.queues.offersMail && row !== undefined && wizard.definition.save !== false && request.input.has(FIELD);
}

/** Nothing that the sender typed is in the message, so it cannot carry their words to somebody else. */
export async function mailSavedLink(run: Run): Promise<Resolution> {
  const { wizard, request } = run;
  const { t, messages } = request.context;
  const to = mailboxOf(request.input.text(FIELD) ?? "");
  if (!to || !/@.+\.[^.]+$/.test(to.address)) return savedPage(run, { status: 422, key: "awning.savedLink.invalid" });
  if (!(await mayMail(run, to))) return savedPage(run, { status: 429, key: "awning.savedLink.tooMany" });

  await request.queues.sendMail({
    to: to.address,
    subject: t("awning.savedLink.subject", titleOfWizard(new Texts(wizard, request))),
    view: "awning-saved-link",
    data: linkOf(run),
    submission: run.info.reference,
  });
  messages.add(localizableMessage("awning.savedLink.sent", to.address));
  return run.redirectTo(wizard.pages.saved);
}

async function mayMail({ id, request }: Run, { address }: Mailbox): Promise<boolean> {
  const { throttles } = request.store;
  // One inbox has many spellings.
  const recipient = address.normalize("NFKC").toLowerCase().replace(/\+.*@/, "@").replaceAll(".", "");
  return (
    !(await throttles.hit(`awning:saved-link:run:${id}`, PER_RUN)) &&
    (await request.countAgainstAddress("saved-links", PER_NETWORK_IN_AN_HOUR)) &&
    !(await throttles.hit(`awning:saved-link:to:${recipient}`, PER_RECIPIENT))
  );
}
