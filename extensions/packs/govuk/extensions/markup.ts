import { filter, html, type Html, tag } from "awning";
import { crownOf } from "../frontend.js";

/** For a text that is markup already. */
const asMarkup = (markup: string): Html => html(Object.assign([markup], { raw: [markup] }));

const PROSE_CLASSES: Readonly<Record<string, string>> = {
  h1: "govuk-heading-l",
  h2: "govuk-heading-m",
  h3: "govuk-heading-s",
  h4: "govuk-heading-s",
  h5: "govuk-heading-s",
  h6: "govuk-heading-s",
  p: "govuk-body",
  a: "govuk-link",
  ul: "govuk-list govuk-list--bullet",
  ol: "govuk-list govuk-list--number",
  hr: "govuk-section-break govuk-section-break--m govuk-section-break--visible",
  blockquote: "govuk-inset-text",
  table: "govuk-table",
  caption: "govuk-table__caption",
  thead: "govuk-table__head",
  tbody: "govuk-table__body",
  tr: "govuk-table__row",
  th: "govuk-table__header",
  td: "govuk-table__cell",
};

// The first three are passed over whole: comments, raw text, and the error summary, whose links have no class.
const START_TAG =
  /<!--[^]*?-->|<(script|style|textarea)\b[^]*?<\/\1|<ul class="govuk-list govuk-error-summary__list">[^]*?<\/ul>|<([a-z][\w-]*)((?:"[^"]*"|'[^']*'|[^"'>])*)>/g;
const QUOTED = /"[^"]*"|'[^']*'/g;

/** The Design System styles no bare element, so this gives its classes to those of Markdown and of plain views. */
export const prose = tag({
  name: "govuk-prose",
  body: true,
  render({ body }) {
    const styled = (whole: string, _: unknown, name = "", attributes = ""): string => {
      if (!Object.hasOwn(PROSE_CLASSES, name) || /\sclass\s*=/.test(attributes.replace(QUOTED, ""))) return whole;
      return `<${name} class="${PROSE_CLASSES[name]}"${attributes}>`;
    };
    return asMarkup(body?.().markup.replace(START_TAG, styled) ?? "");
  },
});

const AWNING_CLASSES = new Set(["", "error", "field-error", "error-summary", "secondary", "danger", "link"]);

/** The classes that a view gave to a tag, each after a space, without those of the standard stylesheet. */
export const ownClasses = filter({
  name: "govuk_classes",
  filter(classes) {
    const names = String(classes || "").split(/\s+/);
    return names.map((name) => (AWNING_CLASSES.has(name) ? "" : ` ${name}`)).join("");
  },
});

const WIDTHS = [2, 3, 4, 5, 10, 20, 30];

/** The class, after a space, of the narrowest box that holds so many characters. */
export const width = filter({
  name: "govuk_width",
  filter(characters) {
    const fitting = characters ? WIDTHS.find((each) => each >= Number(characters)) : undefined;
    return fitting ? ` govuk-input--width-${fitting}` : "";
  },
});

/** A banner as its `phase`, which is the bold word that it starts with, and the `text` after that. */
export const banner = filter({
  name: "govuk_banner",
  filter(content) {
    const { markup } = html`${content}`;
    const [start = "", phase] = /^<strong>([^<]{1,20})<\/strong>\s*/.exec(markup) ?? [];
    return { phase: phase && asMarkup(phase), text: asMarkup(markup.slice(start.length)) };
  },
});

const crowns = new Map<string, Html>();

/** `{% govuk-crown "header" %}`, or `"footer"`. */
export const crown = tag({
  name: "govuk-crown",
  render({ value }) {
    const component = value === "header" ? "header" : "footer";
    if (!crowns.has(component)) crowns.set(component, asMarkup(crownOf(component)));
    return crowns.get(component);
  },
});
