/** Markup that is written to a page as it is. */
export class Html {
  constructor(readonly markup: string) {}

  toString(): string {
    return this.markup;
  }
}

const SPECIAL = /[&<>"']/;
// By character code, in the spellings of liquidjs's `escape`, so that both give the same page.
const ENTITIES = Array.from({ length: 63 }, (_, code) => {
  return { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" }[String.fromCharCode(code)];
});

export function escapeHtml(text: string): string {
  if (!SPECIAL.test(text)) return text;
  // Several times faster than `replace` with a function.
  let escaped = "";
  let from = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const entity = code < ENTITIES.length ? ENTITIES[code] : undefined;
    if (entity === undefined) continue;
    escaped += text.slice(from, index) + entity;
    from = index + 1;
  }
  return escaped + text.slice(from);
}

function markupOf(value: unknown): string {
  if (value instanceof Html) return value.markup;
  if (Array.isArray(value)) return value.map(markupOf).join("");
  return value === null || value === undefined ? "" : escapeHtml(String(value));
}

/** A template literal for markup. Each value in it is escaped, unless it was itself made by `html`. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(parts.reduce((markup, part, index) => markup + markupOf(values[index - 1]) + part));
}
