import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Mailer } from "../mail/index.js";
import { AwningError } from "../support/errors.js";
import { emailFinishersOf } from "./email-finishers.js";
import type { Project } from "./project.js";

/** Says where mail goes, in an application that is seen to send some. Any other says it with its first message. */
export function announceMail(project: Project, mailer: Mailer): void {
  const { url, problem } = mailer.settings;
  if (url && !problem) return;
  if (!hasEmailFinisher(project) && !codeSendsMail(project)) return;
  if (problem)
    throw new AwningError("AWN_BAD_SETTING", problem, { fix: "See docs/jobs.md for SMTP_URL and MAIL_FROM." });
  mailer.warnOfFiles();
}

export function offersMail(project: Project, { settings: { url, problem } }: Mailer): boolean {
  return url ? !problem : project.config.development || hasEmailFinisher(project);
}

function hasEmailFinisher({ wizards, registry }: Project): boolean {
  return wizards.some((wizard) => emailFinishersOf(wizard, registry).length > 0);
}

function codeSendsMail({ appFolders, registry, routes, config }: Project): boolean {
  const hasOwnService = registry.of("service").some(({ name }) => name === "mail");
  const call = hasOwnService ? /\bawning\.mail\b/ : /\b(services|awning)\.mail\b/;
  const actionFiles = routes.actions.map(({ file }) => resolve(config.root, file));
  return [...appFolders.flatMap(({ extensionFiles }) => extensionFiles), ...actionFiles].some((path) => {
    try {
      return call.test(readFileSync(path, "utf8"));
    } catch {
      // An action that Awning adds has no file of its own.
      return false;
    }
  });
}
