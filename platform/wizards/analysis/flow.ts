import type { Step, Wizard } from "../definition/wizard.js";

/** A Mermaid flowchart. Each `when` is one decision, so the diagram grows with the steps and not with their square. */
export function flowOf({ steps, review, finishers, sections, definition }: Wizard): string {
  const lines = ["flowchart TD", '  start(["Start"])'];
  for (const section of sections.size ? sections.keys() : [undefined]) {
    const nodes = steps.flatMap((step, index) => (step.section === section ? nodesOf(step, index) : []));
    if (section === undefined) lines.push(...nodes.map((node) => `  ${node}`));
    else {
      const title = quoted(definition.sections?.[section]?.title ?? section);
      lines.push(`  subgraph section${lines.length}[${title}]`, ...nodes.map((node) => `    ${node}`), "  end");
    }
  }
  if (review) lines.push('  review["Review"]');
  lines.push(`  finish([${quoted(`Finish: ${finishers.map(({ finisher }) => finisher.name).join(", ")}`)}])`);

  const entryOf = (index: number): string => {
    const step = steps[index];
    if (!step) return review ? "review" : "finish";
    return step.when ? `when${index}` : idOf(step);
  };
  lines.push(`  start --> ${entryOf(0)}`);
  steps.forEach((step, index) => {
    const [id, following] = [idOf(step), entryOf(index + 1)];
    if (step.when) lines.push(`  when${index} -->|yes| ${id}`, `  when${index} -->|no| ${following}`);
    if (step.repeat) lines.push(`  ${id} -->|${quoted(`${step.repeat.min} to ${step.repeat.max} times`)}| ${id}`);
    if (!step.end) lines.push(`  ${id} --> ${following}`);
  });
  if (review) lines.push("  review --> finish");
  return lines.join("\n");
}

function nodesOf(step: Step, index: number): string[] {
  const { name, definition, when, end } = step;
  const label = quoted(definition.title ? `${name}: ${definition.title}` : name);
  const node = idOf(step) + (end ? `([${label}])` : `[${label}]`);
  return when ? [`when${index}{${quoted(when.source ?? "decided by code")}}`, node] : [node];
}

/** The prefix keeps a step called `end` or `review` apart from Mermaid's word and from the page. */
function idOf({ name }: Step): string {
  return `step_${name.replaceAll("_", "__").replaceAll("-", "_d")}`;
}

function quoted(text: string): string {
  const escaped = text
    .replace(/\s+/g, " ")
    .replace(/["#&`]|<(?![ =])/g, (sign) => (sign === '"' ? "#quot;" : `#${sign.charCodeAt(0)};`));
  return `"${escaped}"`;
}
