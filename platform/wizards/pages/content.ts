// The guidance on a step's page.
import type { Values } from "../../forms/form.js";
import { html, type Html } from "../../support/html.js";
import type { ContentBlock, Step } from "../definition/wizard.js";
import { addAnswers } from "../engine/answers.js";
import { paragraphsOf } from "./page.js";
import type { ShownResult } from "./results.js";
import { inputNameOf } from "./under.js";
import type { Texts } from "./texts.js";

/** What layouts/wizard-content.liquid needs. */
interface ShownBlock extends Pick<ContentBlock, "name" | "as" | "label" | "isFollowUp"> {
  readonly content: Html;
  readonly hint?: ShownResult["hint"];
  /** A follow-up that the page's present answers do not call for. The script shows it once they do. */
  readonly isHidden: boolean;
}

/** The blocks that stand before each question on the page, and those after the last. A computed answer is one of them. */
export function contentOfStep(
  step: Step,
  texts: Texts,
  questions: Step["questions"],
  earlier: Values,
  own: Values,
  results: readonly ShownResult[],
): { before: Map<string, ShownBlock[]>; after: ShownBlock[] } {
  const shown = new Map<string, ShownBlock>();
  const calledFor = followUpBlocks(step, earlier, own);
  for (const { name, as, label, content: written, when, isFollowUp } of step.guidance.blocks) {
    if (when && !isFollowUp && !when.holds(earlier)) continue;
    const content = texts.content(`${name}.content`, written);
    if (!content) continue;
    const isHidden = isFollowUp && !calledFor.includes(name);
    shown.set(name, { name, as, label: label && texts.text(name, label), content, isFollowUp, isHidden });
  }
  for (const { name, text, ...result } of results) {
    const block = { ...result, as: "result", content: html`${text}`, isFollowUp: false, isHidden: false };
    shown.set(name, { ...block, name: inputNameOf(step, name) });
  }

  const before = new Map<string, ShownBlock[]>();
  let after: ShownBlock[] = [];
  for (const name of Object.keys(step.definition.fields ?? {})) {
    const block = shown.get(name);
    if (block) after.push(block);
    else if (questions.some((question) => question.name === name)) {
      before.set(name, after);
      after = [];
    }
  }
  return { before, after };
}

/** The names of the blocks that depend on this page's own answers, and that these answers call for. */
export function followUpBlocks(step: Step, earlier: Values, own: Values): string[] {
  const blocks = step.guidance.blocks.filter(({ isFollowUp }) => isFollowUp);
  if (!blocks.length) return [];
  const answers = { ...earlier };
  addAnswers(answers, { ...step, repeat: undefined, under: undefined }, [own]);
  return blocks.filter(({ when }) => when?.holds(answers)).map(({ name }) => name);
}

/** A page's `text` and `content`, for a field to write under its heading. */
export function leadOf(text: string | undefined, content: Html | undefined): Html | undefined {
  if (!text && !content) return undefined;
  return html`<div class="wizard-content">${paragraphsOf(text).map((each) => html`<p>${each}</p>`)}${content}</div>`;
}
