// The guidance on a step's page.
import type { Values } from "../../forms/form.js";
import { html, type Html } from "../../support/html.js";
import type { ContentBlock, Step } from "../definition/wizard.js";
import { addAnswers } from "../engine/answers.js";
import { paragraphsOf } from "./page.js";
import type { Texts } from "./texts.js";

/** What layouts/wizard-content.liquid needs. */
interface ShownBlock extends Pick<ContentBlock, "name" | "as" | "label" | "isFollowUp"> {
  readonly content: Html;
  /** A follow-up that the page's present answers do not call for. The script shows it once they do. */
  readonly isHidden: boolean;
}

/** The blocks that stand before each question on the page, and those after the last. */
export function contentOfStep(
  step: Step,
  texts: Texts,
  questions: Step["questions"],
  earlier: Values,
  own: Values,
): { before: Map<string, ShownBlock[]>; after: ShownBlock[] } {
  const before = new Map<string, ShownBlock[]>();
  const after: ShownBlock[] = [];
  const calledFor = followUpBlocks(step, earlier, own);
  for (const { name, as, label, content: written, when, isFollowUp, position } of step.guidance.blocks) {
    if (when && !isFollowUp && !when.holds(earlier)) continue;
    const content = texts.content(`${name}.content`, written);
    if (!content) continue;
    const isHidden = isFollowUp && !calledFor.includes(name);
    const block = { name, as, label: label && texts.text(name, label), content, isFollowUp, isHidden };
    const next = step.questions.slice(position).find((question) => questions.includes(question));
    if (next) before.set(next.name, [...(before.get(next.name) ?? []), block]);
    else after.push(block);
  }
  return { before, after };
}

/** The names of the blocks that depend on this page's own answers, and that these answers call for. */
export function followUpBlocks(step: Step, earlier: Values, own: Values): string[] {
  const blocks = step.guidance.blocks.filter(({ isFollowUp }) => isFollowUp);
  if (!blocks.length) return [];
  const answers = { ...earlier };
  addAnswers(answers, { ...step, repeat: undefined }, [own]);
  return blocks.filter(({ when }) => when?.holds(answers)).map(({ name }) => name);
}

/** A page's `text` and `content`, for a field to write under its heading. */
export function leadOf(text: string | undefined, content: Html | undefined): Html | undefined {
  if (!text && !content) return undefined;
  return html`<div class="wizard-content">${paragraphsOf(text).map((each) => html`<p>${each}</p>`)}${content}</div>`;
}
