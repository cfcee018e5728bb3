import { IncludeTag, LayoutTag, type Liquid, RenderTag, type Tag, type Template, toValue, TypeGuards } from "liquidjs";
import type { Token } from "liquidjs";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import { LayoutRender } from "./layouts/tags.js";
import type { TemplateFolder, TemplateLibrary } from "./library.js";
import { partialCallOf } from "./liquid/internals.js";
import { failureIn } from "./liquid/interpreter.js";
import { childrenOf, filtersOf, lineOf, type Pipeline, pipelinesOf, writtenVariable } from "./liquid/syntax.js";
import { literalOf } from "./liquid/tag-arguments.js";
import { ArgumentTag, ExtensionTag } from "./liquid/tags.js";
import { COMPUTED, type Use } from "./views.js";

interface OutlinedFile {
  readonly file: string;
  readonly liquid: Liquid;
  readonly library: TemplateLibrary;
  report(problem: AwningError): void;
}

const NOTHING = {
  value: undefined,
  args: [],
  attributes: {},
  isConditional: false,
  children: [],
  target: undefined,
} as const;

/** Outlines parsed nodes, and reports each filter, layout and partial that they name and that does not exist. */
export function outlineOf(nodes: readonly Template[], source: OutlinedFile): Use[] {
  return nodes.flatMap((node) => {
    if (TypeGuards.isHTMLToken(node.token)) return [];
    const filters = pipelinesOf(node).flatMap((pipeline) => filtersIn(pipeline, source));
    const children = outlineOf(childrenOf(node), source);
    const use = useOf(node, source);
    if (use) return [...filters, { ...use, children }];
    return [...filters, ...children.map((child) => ({ ...child, isConditional: true }))];
  });
}

function useOf(node: Template, source: OutlinedFile): Use | undefined {
  const place = { ...NOTHING, file: source.file, line: lineOf(node.token) };
  if (node instanceof ArgumentTag) {
    const { value, attributes } = node.written;
    const use: Use = {
      ...place,
      kind: node instanceof ExtensionTag ? "tag" : "layout",
      name: node.name,
      value: value && argumentOf(value),
      attributes: Object.fromEntries(attributes.map(([name, given]) => [name, given ? argumentOf(given) : true])),
    };
    return node instanceof LayoutRender
      ? withTarget({ ...use, hasBareBody: node.hasBareBody }, "layouts", source)
      : use;
  }
  if (node instanceof RenderTag || node instanceof IncludeTag || node instanceof LayoutTag) {
    const { file } = node instanceof LayoutTag ? node : partialCallOf(node);
    const value = typeof file === "string" || file === undefined ? file : COMPUTED;
    const use: Use = { ...place, kind: "partial", name: (node as Tag).name, value };
    return withTarget(use, node instanceof LayoutTag ? "layouts" : "views", source);
  }
  const variable = writtenVariable(node);
  return variable === undefined ? undefined : { ...place, kind: "variable", name: variable };
}

function withTarget(use: Use, folder: TemplateFolder, { library, report }: OutlinedFile): Use {
  if (typeof use.value !== "string") return use;
  const template = library.find(use.value, folder, use.file);
  if (!template) report(failureIn(library.missing(use.value, folder), use.file, use.line));
  return template?.isOutlined ? { ...use, target: template.outline } : use;
}

function argumentOf(pipeline: Pipeline): unknown {
  const literal = literalOf(pipeline);
  return literal === undefined ? COMPUTED : literal;
}

function operandOf(token: Token | undefined): unknown {
  return token && "content" in token ? toValue(token.content) : COMPUTED;
}

function filtersIn(pipeline: Pipeline, { file, liquid, report }: OutlinedFile): Use[] {
  const [first, ...others] = pipeline.initial.postfix;
  return filtersOf(pipeline).map((token, index) => {
    const { name, args } = token;
    const line = lineOf(token);
    if (!liquid.filters[name]) {
      const fix = didYouMean(name, Object.keys(liquid.filters));
      report(new AwningError("AWN_UNKNOWN_FILTER", `There is no filter "${name}".`, { file, line, fix }));
    }
    const value = index === 0 && others.length === 0 ? operandOf(first) : COMPUTED;
    const positional = args.flatMap((argument) => (Array.isArray(argument) ? [] : [operandOf(argument)]));
    const named = args.flatMap((argument) => (Array.isArray(argument) ? [[argument[0], operandOf(argument[1])]] : []));
    const attributes = Object.fromEntries(named);
    return { ...NOTHING, kind: "filter", name, value, args: positional, attributes, file, line };
  });
}

/** Every use in an outline, at any depth, and with `follow` those of the layouts and partials that it names. */
export function everyUse(outline: readonly Use[], follow = false): Use[] {
  const seen = new Set([outline]);
  const within = (use: Use): Use[] => {
    if (follow && use.target) seen.add(use.target);
    return [use, ...use.children.flatMap(within)];
  };
  const uses: Use[] = [];
  for (const reached of seen) uses.push(...reached.flatMap(within));
  return uses;
}
