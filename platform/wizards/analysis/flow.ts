import type { Step, Wizard } from "../definition/wizard.js";

/** A step's place in the diagram. A step in a loop has the loop's `id` and `when` before its own. */
interface FlowNode {
  readonly step: Step;
  readonly id: string;
  readonly when: string;
  readonly inner: readonly FlowNode[];
}

/** A Mermaid flowchart. Each `when` is one decision, so the diagram grows with the steps and not with their square. */
export function flowOf({ steps, review, finishers, sections, definition }: Wizard): string {
  const nodes = nodesOf(steps, "step_", "when");
  const lines = ["flowchart TD", '  start(["Start"])'];
  for (const section of sections.size ? sections.keys() : [undefined]) {
    const shapes = nodes.filter(({ step }) => step.section === section).flatMap(shapesOf);
    if (section === undefined) lines.push(...indented(shapes));
    else {
      const title = quoted(definition.sections?.[section]?.title ?? section);
      lines.push(...indented([`subgraph section${lines.length}[${title}]`, ...indented(shapes), "end"]));
    }
  }
  if (review) lines.push('  review["Review"]');
  lines.push(`  finish([${quoted(`Finish: ${finishers.map(({ finisher }) => finisher.name).join(", ")}`)}])`);
  const exit = review ? "review" : "finish";
  lines.push(`  start --> ${entryOf(nodes[0], exit)}`, ...indented(arrowsOf(nodes, exit)));
  if (review) lines.push("  review --> finish");
  return lines.join("\n");
}

/** The prefix keeps a step called `end` or `review` apart from Mermaid's word and from the page. */
function nodesOf(steps: readonly Step[], idPrefix: string, whenPrefix: string): FlowNode[] {
  return steps.map((step, index) => {
    const [id, when] = [idPrefix + step.name.replaceAll("_", "__").replaceAll("-", "_d"), whenPrefix + index];
    return { step, id, when, inner: nodesOf(step.steps ?? [], `${id}_s`, `${when}_`) };
  });
}

function shapesOf({ step, id, when, inner }: FlowNode): string[] {
  const { name, definition, end } = step;
  const label = quoted(definition.title ? `${name}: ${definition.title}` : name);
  const decision = step.when ? [`${when}{${quoted(step.when.source ?? "decided by code")}}`] : [];
  const item = inner.length
    ? [`subgraph item_${id}[${quoted(`Each item of ${name}`)}]`, ...indented(inner.flatMap(shapesOf)), "end"]
    : [];
  return [...decision, ...item, id + (end ? `([${label}])` : `[${label}]`)];
}

/** `exit` is where the last of these steps leads. */
function arrowsOf(nodes: readonly FlowNode[], exit: string): string[] {
  return nodes.flatMap((node, index) => {
    const { step, id, when, inner } = node;
    const following = entryOf(nodes[index + 1], exit);
    return [
      ...(step.when ? [`${when} -->|yes| ${firstPageOf(node)}`, `${when} -->|no| ${following}`] : []),
      ...arrowsOf(inner, id),
      ...(step.repeat
        ? [`${id} -->|${quoted(`${step.repeat.min} to ${step.repeat.max} times`)}| ${entryOf(inner[0], id)}`]
        : []),
      ...(step.end ? [] : [`${id} --> ${following}`]),
    ];
  });
}

function entryOf(node: FlowNode | undefined, exit: string): string {
  if (!node) return exit;
  return node.step.when ? node.when : firstPageOf(node);
}

/** A loop that must have an item opens with it. */
function firstPageOf({ step, id, inner }: FlowNode): string {
  return step.repeat?.min ? entryOf(inner[0], id) : id;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function quoted(text: string): string {
  const escaped = text
    .replace(/\s+/g, " ")
    .replace(/["#&`]|<(?![ =])/g, (sign) => (sign === '"' ? "#quot;" : `#${sign.charCodeAt(0)};`));
  return `"${escaped}"`;
}
