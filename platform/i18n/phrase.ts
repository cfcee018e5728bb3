import { escapeHtml } from "../support/html.js";
import { escapeLooseSigns, hasMarkup, markupRemoverFor } from "./markup.js";
import { type ParamFormatter, quantityOf } from "./params.js";
import { type Choice, type Part, parsePattern } from "./pattern.js";
import type { Wording } from "./translator.js";

interface Escaping {
  literal(text: string): string;
  param(text: string): string;
}

const PLAIN: Escaping = { literal: (text) => text, param: (text) => text };
const MARKUP: Escaping = { literal: escapeLooseSigns, param: escapeHtml };

/** A parsed pattern. Parameters are put in once and never read as patterns, so a person's `{0}` stays text. */
export class Phrase {
  readonly source: string;
  readonly #parts: readonly Part[];
  readonly #formatter: ParamFormatter;
  readonly #removeMarkup: ((markup: string) => string) | undefined;

  constructor(source: string, isJava: boolean, formatter: ParamFormatter) {
    this.source = source;
    this.#parts = parsePattern(source, isJava);
    this.#formatter = formatter;
    this.#removeMarkup = isJava && hasMarkup(source) ? markupRemoverFor(source) : undefined;
  }

  text(params: readonly unknown[]): string {
    return this.#removeMarkup ? this.wording(params).text : this.#fill(this.#parts, params, PLAIN);
  }

  wording(params: readonly unknown[]): Wording {
    if (!this.#removeMarkup) return plainWording(this.#fill(this.#parts, params, PLAIN));
    const html = this.#fill(this.#parts, params, MARKUP);
    return { text: this.#removeMarkup(html), html };
  }

  #fill(parts: readonly Part[], params: readonly unknown[], escaping: Escaping): string {
    let filled = "";
    for (const part of parts) {
      if (typeof part === "string") filled += escaping.literal(part);
      else if (part.index >= params.length) filled += escaping.literal(part.written);
      else if (part.choices) filled += this.#fill(choose(part.choices, params[part.index]), params, escaping);
      else filled += escaping.param(this.#formatter.format(params[part.index], part.type, part.style));
    }
    return filled;
  }
}

export function plainWording(text: string): Wording {
  return { text, html: escapeHtml(text) };
}

function choose(choices: readonly Choice[], param: unknown): readonly Part[] {
  const quantity = Number(quantityOf(param));
  const reached = choices.findLast(({ limit, isInclusive }) => (isInclusive ? quantity >= limit : quantity > limit));
  return (reached ?? choices[0])?.parts ?? [];
}
