// Finds the inline handlers, scripts and styles that the content security policy will block. A browser does so in silence.
import { createHash } from "node:crypto";
import { policyOf } from "../../http/headers.js";
import { AwningError } from "../../support/errors.js";
import { everyUse } from "../../views/outline.js";
import type { Use } from "../../views/views.js";
import type { Project } from "../project.js";
import type { ShownView } from "./placements.js";

/** For each kind of inline code: the directives that govern it, by falling priority, and what to do instead. */
const KINDS = {
  handler: {
    directives: ["script-src-attr", "script-src"],
    fix: 'To ask before a button acts, write {% submit "delete", confirm: "Delete it?" %}. Otherwise add a listener from a script in public/.',
  },
  address: {
    directives: ["script-src-elem", "script-src"],
    fix: "Use a button, and add a listener from a script in public/.",
  },
  script: { directives: ["script-src-elem", "script-src"], fix: 'Add nonce="{{ nonce }}", or move it to public/.' },
  style: { directives: ["style-src-elem", "style-src"], fix: 'Add nonce="{{ nonce }}", or move it to public/.' },
  styleAttribute: { directives: ["style-src-attr", "style-src"], fix: "Use a class, and a stylesheet in public/." },
} as const;

interface InlineCode {
  readonly kind: keyof typeof KINDS;
  /** How a message names it. */
  readonly subject: string;
  readonly text: string;
  readonly line: number;
  readonly hasNonce?: boolean;
}

/** Awning renders the files of these names itself, so no view has to name them. */
const RENDERED_BY_AWNING = /^(?:widgets\/|wizard(?:-|$)|(?:error|standard)$)/;
const NOT_WRITING_ATTRIBUTES = ["url", "use-action"];

const LIQUID = /\{%-?\s*comment\s*-?%\}.*?\{%-?\s*endcomment\s*-?%\}|\{%.*?%\}|\{\{.*?\}\}/gs;
const START_TAG = /<!--.*?-->|<([a-z][^\s/>]*)((?:"[^"]*"|'[^']*'|[^"'>])*)>/gis;
const ATTRIBUTE = /([^\s"'/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const RAW_TEXT = ["script", "style", "textarea", "title"];
const SCRIPT_TYPE = /^(?:|module|importmap|speculationrules|(?:text|application)\/(?:x-)?(?:java|ecma)script)$/i;
const HANDLER =
  /^on(?:abort|animation|auxclick|before|blur|cancel|canplay|change|click|close|command|contextmenu|copy|cut|dblclick|drag|drop|ended|error|focus|formdata|hashchange|input|invalid|key|load|message|mouse|page|paste|pause|play|pointer|popstate|reset|resize|scroll|search|select|submit|timeupdate|toggle|touch|transition|unload|wheel)[a-z]*$/;

/** Looks only at the files of pages: a mail needs its inline styles, and no policy applies to it. */
export function checkInlineCode({ views, config, registry }: Project, pages: readonly ShownView[]): AwningError[] {
  const policy = policyOf(config.headers);
  const names = [...pages.map(({ view }) => view), ...views.names().filter((name) => RENDERED_BY_AWNING.test(name))];
  const tops = names.map((name) => views.outline(name));
  const outlines = new Set([...tops, ...tops.flatMap((top) => everyUse(top ?? [], true).map(({ target }) => target))]);
  // Another's tag may mean anything by `style:`.
  const writesAttributes = ({ kind, name }: Use): boolean =>
    kind === "tag" &&
    !NOT_WRITING_ATTRIBUTES.includes(name) &&
    registry.entriesOf("tag").some((entry) => entry.name === name && entry.origin === "built-in");

  return views.sources().flatMap(({ file, source, outline }) => {
    if (!outlines.has(outline)) return [];
    const found = [...inMarkup(source), ...everyUse(outline).filter(writesAttributes).flatMap(inTag)];
    return found.flatMap((code) => {
      const { directives, fix } = KINDS[code.kind];
      const directive = [...directives, "default-src"].find((name) => policy.has(name));
      if (directive === undefined || allows(policy.get(directive) ?? [], code)) return [];
      const what = `The content security policy (${directive}) blocks ${code.subject}.`;
      return [new AwningError("AWN_BLOCKED_BY_POLICY", what, { file, line: code.line, fix })];
    });
  });
}

function allows(sources: readonly string[], { kind, text, hasNonce }: InlineCode): boolean {
  if (hasNonce) return true;
  // A nonce or a hash switches 'unsafe-inline' off.
  if (!sources.some((source) => /^'(?:nonce|sha\d+)-/.test(source))) return sources.includes("'unsafe-inline'");
  if (kind !== "script" && kind !== "style" && !sources.includes("'unsafe-hashes'")) return false;
  const hashOf = (algorithm: string): string => `'${algorithm}-${createHash(algorithm).update(text).digest("base64")}'`;
  return ["sha256", "sha384", "sha512"].some((algorithm) => sources.includes(hashOf(algorithm)));
}

function inTag({ attributes, line }: Use): InlineCode[] {
  const given = Object.entries(attributes).filter(([, value]) => value !== false && value !== null);
  return given.flatMap(([name, value]) => inAttribute(name.toLowerCase(), String(value), line));
}

function inAttribute(name: string, text: string, line: number): InlineCode[] {
  if (name === "style") return [{ kind: "styleAttribute", subject: "this style attribute", text, line }];
  if (HANDLER.test(name)) return [{ kind: "handler", subject: `this ${name} attribute`, text, line }];
  const isScript = /^(?:href|action|formaction)$/.test(name) && /^\s*javascript:/i.test(text);
  return isScript ? [{ kind: "address", subject: "this javascript: address", text, line }] : [];
}

function inMarkup(source: string): InlineCode[] {
  // Liquid may hold quotes and angle brackets. What replaces it keeps every line and offset.
  const markup = source.replace(LIQUID, (liquid) => liquid.replace(/[^\n]/g, liquid.startsWith("{{") ? "_" : " "));
  const lineAt = (offset: number): number => markup.slice(0, offset).split("\n").length;
  const found: InlineCode[] = [];
  let rawTextEnd = 0;
  for (const { 0: whole, 1: written, 2: rest = "", index } of markup.matchAll(START_TAG)) {
    if (written === undefined || index < rawTextEnd) continue;
    const element = written.toLowerCase();
    const attributes = new Map<string, string>();
    for (const match of rest.matchAll(ATTRIBUTE)) {
      const [name, text] = [(match[1] as string).toLowerCase(), match[2] ?? match[3] ?? match[4] ?? ""];
      attributes.set(name, text);
      found.push(...inAttribute(name, text, lineAt(index + 1 + written.length + match.index)));
    }
    if (!RAW_TEXT.includes(element)) continue;
    const start = index + whole.length;
    const length = markup.slice(start).search(new RegExp(`</${element}`, "i"));
    rawTextEnd = length < 0 ? markup.length : start + length;
    const runs = element === "script" && !attributes.has("src") && SCRIPT_TYPE.test(attributes.get("type") ?? "");
    if (!runs && element !== "style") continue;
    const text = source.slice(start, rawTextEnd).replaceAll("\r\n", "\n");
    const subject = `this inline <${element}>`;
    found.push({
      kind: runs ? "script" : "style",
      subject,
      text,
      line: lineAt(index),
      hasNonce: attributes.has("nonce"),
    });
  }
  return found;
}
