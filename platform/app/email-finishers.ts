import { checkAttachments, findMarkdownViews, mailboxOf, missingView } from "../mail/index.js";
import { AwningError } from "../support/errors.js";
import type { Config } from "../support/config.js";
import type { Views } from "../views/views.js";
import { didYouMean } from "../support/suggestion.js";
import { compileText, hasLiquid } from "../views/text-template.js";
import { ADDRESS_KEYS, addressTemplatesOf, type EmailOptions, type Wizard } from "../wizards/index.js";
import type { Registry } from "./extensions/registry.js";

interface MailProject {
  readonly wizards: readonly Wizard[];
  readonly registry: Registry;
  readonly views: Views;
  readonly folders: readonly string[];
  readonly config: Config;
}

const GIVEN = ["reference", "answers", "submission", "params", "site", "locale", "direction", "subject", "today"];

export function emailFinishersOf({ finishers }: Wizard, registry: Registry): Wizard["finishers"] {
  const email = registry.entriesOf("finisher").find(({ name, origin }) => name === "email" && origin === "built-in");
  return finishers.filter(({ finisher }) => finisher === email?.extension);
}

/** Checks what the `email` finisher cannot know by itself: its answers, its view and its attachments. */
export function checkEmailFinishers({ wizards, registry, views, folders, config }: MailProject): void {
  for (const wizard of wizards) {
    for (const prepared of emailFinishersOf(wizard, registry)) {
      const options = prepared.options as unknown as EmailOptions;
      const { view, subject = "", content = "", attach = [] } = options;
      const place = prepared.place();
      checkAttachments([attach].flat(), registry.of("mailAttachment"), place);
      if (view !== undefined && !views.find(view) && !findMarkdownViews(folders).has(view))
        throw missingView(view, views.names(), place);

      const addresses = ADDRESS_KEYS.flatMap((key) => addressTemplatesOf(options[key]));
      const wrong = addresses.find((text) => !hasLiquid(text) && !mailboxOf(text));
      if (wrong !== undefined) {
        const fix = 'Write an address, or an answer such as "{{ email }}".';
        throw new AwningError("AWN_BAD_WIZARD", `"${wrong}" is not an e-mail address.`, { ...place, fix });
      }
      const known = [
        ...GIVEN,
        ...wizard.steps.flatMap(({ name, form, under = name }) => [name, ...Object.keys(form.fields), under]),
      ];
      for (const source of [...addresses, subject, content]) {
        try {
          const [unknown] =
            compileText(source, config.timeZone).variables.find(([name = ""]) => !known.includes(name)) ?? [];
          if (unknown === undefined) continue;
          const fix = didYouMean(unknown, known) ?? "Name one of the wizard's fields, or reference.";
          throw new AwningError("AWN_UNKNOWN_FIELD", `The mail reads "${unknown}", which is no answer.`, { fix });
        } catch (error) {
          throw error instanceof AwningError
            ? new AwningError(error.code, error.what, { ...place, fix: error.fix })
            : error;
        }
      }
    }
  }
}
