import type { ControllerRequest } from "../../actions/controller.js";
import { prettify } from "../../i18n/prettify.js";
import type { PageDefinition } from "../declare.js";
import type { Step, Wizard } from "../wizard.js";

/** The bundle's text at `key`; else what the definition wrote, which is a key or the text itself. */
export function wordingOf(
  request: ControllerRequest,
  key: string,
  written: string | undefined,
  ...params: unknown[]
): string | undefined {
  const { translator } = request;
  const isKnown = (each: string | undefined): each is string =>
    each !== undefined && translator.find(each, request.scopes) !== undefined;
  if (isKnown(key)) return request.context.t(key, ...params);
  return isKnown(written) ? request.context.t(written, ...params) : written;
}

/** A page's three texts, under a prefix such as `steps.applicant`. */
export function textsOfPage(
  request: ControllerRequest,
  prefix: string,
  page: PageDefinition = {},
): Omit<PageDefinition, "view"> {
  return {
    title: wordingOf(request, `${prefix}.title`, page.title),
    text: wordingOf(request, `${prefix}.text`, page.text),
    button: wordingOf(request, `${prefix}.button`, page.button),
  };
}

/** A name made readable: `streetParty` gives "Street Party". */
export function readable(name: string): string {
  return prettify(name.slice(name.lastIndexOf("/") + 1));
}

export function titleOfStep(request: ControllerRequest, { name, definition }: Step): string {
  return wordingOf(request, `steps.${name}.title`, definition.title) ?? readable(name);
}

export function titleOfItem(request: ControllerRequest, step: Step, number: number): string {
  const noun =
    wordingOf(request, `steps.${step.name}.item`, step.repeat?.title) ?? request.context.t("awning.wizard.item");
  return request.context.t("awning.wizard.numbered", noun, number);
}

export function titleOfSection({ definition }: Wizard, request: ControllerRequest, section: string): string {
  return wordingOf(request, `sections.${section}.title`, definition.sections?.[section]?.title) ?? readable(section);
}
