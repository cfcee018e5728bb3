// What stands around the steps: the banner, the start page, the review and the confirmation.
import { isSet, type Loose, looseOf, type Original, type SourceComponent, type SourcePage } from "./definition.js";
import { isContent, isQuestion } from "./fields.js";
import { quoted, type Texts } from "./texts.js";

export interface PageTexts {
  title?: string;
  content?: string;
}

// A definition names only its phase and its address for feedback. The Welsh is model-written.
const BANNER = { isNew: "This is a new service.", feedback: "Give your feedback" };
const WELSH_BANNER = { isNew: "Mae hwn yn wasanaeth newydd.", feedback: "Rhowch eich adborth" };

export class OuterPages {
  constructor(
    private readonly original: Original,
    private readonly texts: Texts,
  ) {}

  banner(locale: string): string | undefined {
    const words = locale.startsWith("cy") ? WELSH_BANNER : BANNER;
    const { form } = this.original;
    const { phase, feedbackUrl } = looseOf(form.phaseBanner);
    const { url, emailAddress } = looseOf(form.feedback);
    const address = url || feedbackUrl || (emailAddress && `mailto:${emailAddress}`);
    const stage = typeof phase === "string" && phase.replace(/^./, (first) => first.toUpperCase());
    const link = address && `<a href="${String(address).replaceAll('"', "%22")}">${words.feedback}</a>.`;
    const html = [stage && `<b>${stage}</b> ${words.isNew}`, link].filter(Boolean).join(" ");
    return this.texts.markdown(html, looseOf(form.feedback)) || undefined;
  }

  start(page: SourcePage): PageTexts | undefined {
    return this.#textsOf(page.title, page.components ?? [], page);
  }

  /** `page` is the summary that runs end at, among all the form's `summaries`. */
  review(page: SourcePage | undefined, summaries: SourcePage[]): PageTexts | false | undefined {
    const { original } = this;
    const { declaration, engine, skipSummary } = original.form;
    // A summary that asks something has become a step, with its guidance.
    const guidanceOf = ({ components = [] }: SourcePage): SourceComponent[] =>
      components.some(isQuestion) ? [] : components;
    for (const other of summaries.filter((each) => each !== page)) {
      const words = Object.values(this.#textsOf(other.title, guidanceOf(other), other) ?? {}).join(" ");
      original.note(other, `A wizard has one review, so this one is left out: ${quoted(words)}`);
    }
    const components = page ? [...guidanceOf(page)] : [];
    if (typeof declaration === "string") {
      const type = engine === "V2" && !/<\w/.test(declaration) ? "Markdown" : "Html";
      components.push(original.standIn(original.form, { type, content: declaration }));
    }
    const texts = this.#textsOf(page?.title, components, page ?? original.form);
    if (skipSummary !== true) return texts;
    if (texts?.content)
      original.note(page ?? original.form, `The summary is skipped, so this is left out: ${quoted(texts.content)}`);
    return false;
  }

  confirmation(): PageTexts | undefined {
    const { original } = this;
    const { specialPages, metadata } = original.form;
    const page = looseOf(looseOf(specialPages).confirmationPage);
    const [xgov, defra] = [looseOf(page.customText), looseOf(metadata?.confirmationContent)];
    original.noteOthers(specialPages as Loose, ["confirmationPage"], "special page");
    original.noteOthers(xgov, ["title", "nextSteps"], "confirmation's");
    original.noteOthers(defra, ["panelTitle", "panelText", "html"], "confirmation's");
    const html = original.standIn(isSet(defra) ? defra : xgov, {
      type: "Html",
      content: original.text(xgov.nextSteps ?? defra.html),
    });
    return this.#textsOf(
      xgov.title ?? defra.panelTitle,
      [html, ...((page.components ?? []) as SourceComponent[])],
      page,
    );
  }

  #textsOf(title: unknown, components: SourceComponent[], at: object): PageTexts | undefined {
    const { original, texts } = this;
    for (const component of components) {
      if (!isContent(component)) texts.noteUnasked(component);
      else if (component.options?.condition)
        original.note(component, "It is always shown: its condition is not carried over.");
    }
    const page = {
      title: texts.plain(title, at) || undefined,
      content: texts.flat(components.filter(isContent)) || undefined,
    };
    return isSet(page) ? page : undefined;
  }
}
