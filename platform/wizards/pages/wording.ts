import type { Call } from "../../actions/lifecycle/call.js";
import { prettify } from "../../i18n/prettify.js";
import type { PageDefinition } from "../declare.js";
import type { Step, Wizard } from "../wizard.js";

/** The bundle's text at `key`; else what the definition wrote, which is a key or the text itself. */
export function wordingOf(
  call: Call,
  key: string,
  written: string | undefined,
  ...params: unknown[]
): string | undefined {
  const { translator } = call.exchange;
  const isKnown = (each: string | undefined): each is string =>
    each !== undefined && translator.find(each, call.action.scopes) !== undefined;
  if (isKnown(key)) return call.t(key, ...params);
  return isKnown(written) ? call.t(written, ...params) : written;
}

/** A page's three texts, under a prefix such as `steps.applicant`. */
export function textsOfPage(call: Call, prefix: string, page: PageDefinition = {}): Omit<PageDefinition, "view"> {
  return {
    title: wordingOf(call, `${prefix}.title`, page.title),
    text: wordingOf(call, `${prefix}.text`, page.text),
    button: wordingOf(call, `${prefix}.button`, page.button),
  };
}

/** A name made readable: `streetParty` gives "Street Party". */
export function readable(name: string): string {
  return prettify(name.slice(name.lastIndexOf("/") + 1));
}

export function titleOfStep(call: Call, { name, definition }: Step): string {
  return wordingOf(call, `steps.${name}.title`, definition.title) ?? readable(name);
}

export function titleOfItem(call: Call, step: Step, number: number): string {
  const noun = wordingOf(call, `steps.${step.name}.item`, step.repeat?.title) ?? call.t("awning.wizard.item");
  return call.t("awning.wizard.numbered", noun, number);
}

export function titleOfSection({ definition }: Wizard, call: Call, section: string): string {
  return wordingOf(call, `sections.${section}.title`, definition.sections?.[section]?.title) ?? readable(section);
}
