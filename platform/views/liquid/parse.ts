import { type Liquid, LiquidError, Parser, type Template, type TopLevelToken, TypeGuards } from "liquidjs";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { failureIn } from "./interpreter.js";
import { lineOf } from "./syntax.js";

const INNER_TAGS = /^(end.+|else|elsif|when)$/;

const LINK_PARAMS = 'Give a link its parameters as attributes: {% link "bug", id: bug.id %}.';
/** What takes the place of each tag of Stripes that has no namesake. */
const FROM_STRIPES = new Map([
  ["param", LINK_PARAMS],
  ["link-param", LINK_PARAMS],
  ["useActionBean", 'Write {% use-action "name", var: "bean" %}.'],
  ["wizard-fields", "Declare a wizard in wizards/, whose run keeps the answers of its earlier steps."],
  ["format", 'Use the filter: {{ value | format: pattern: "long" }}.'],
]);

/** Goes on past an unknown tag, so that one check finds them all. */
class ForgivingParser extends Parser {
  readonly problems: AwningError[] = [];
  private readonly expectedEnds = new Set<string>();

  constructor(
    private readonly engine: Liquid,
    private readonly file: string,
  ) {
    super(engine);
  }

  override parseToken(token: TopLevelToken, rest: TopLevelToken[]): ReturnType<Parser["parseToken"]> {
    if (!TypeGuards.isTagToken(token) || this.engine.tags[token.name]) return super.parseToken(token, rest);
    if (!this.expectedEnds.has(token.name)) this.problems.push(this.unknownTag(token.name, lineOf(token)));
    this.expectedEnds.add(`end${token.name}`);
    return { token, render: () => undefined } as unknown as ReturnType<Parser["parseToken"]>;
  }

  private unknownTag(name: string, line: number): AwningError {
    const { file } = this;
    const known = Object.keys(this.engine.tags);
    const isStray = INNER_TAGS.test(name) && (!name.startsWith("end") || known.includes(name.slice(3)));
    if (isStray) {
      const fix = "Check that the tags above it are opened and closed in order.";
      return new AwningError("AWN_BAD_TEMPLATE", `{% ${name} %} belongs to no open tag.`, { file, line, fix });
    }
    const candidates = [...known, ...known.map((tag) => `end${tag}`), "else", "elsif", "when"];
    const fix = FROM_STRIPES.get(name) ?? didYouMean(name, candidates) ?? "Add a tag extension of that name.";
    return new AwningError("AWN_BAD_TEMPLATE", `There is no tag "${name}".`, { file, line, fix });
  }
}

/** The nodes of a template, or undefined when its syntax is wrong. */
export function parseTemplate(
  liquid: Liquid,
  source: string,
  file: string,
  report: (problem: AwningError) => void,
): Template[] | undefined {
  const parser = new ForgivingParser(liquid, file);
  let nodes: Template[] | undefined;
  try {
    nodes = parser.parse(source, file);
  } catch (error) {
    parser.problems.push(failureIn(error, file, error instanceof LiquidError ? lineOf(error.token) : undefined));
  }
  parser.problems.forEach((problem) => report(problem));
  return nodes;
}
