import { changeMark } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import type { Run } from "../runs/run.js";
import { rowsOf } from "./summary.js";
import { titleOfItem } from "./wording.js";

/** What a repeated step's page says of its list, and of the item `id` that its form is for. */
export async function repeatOf(run: Run, { step, items }: Visit, id: number, hasFailed: boolean): Promise<object> {
  const { request } = run;
  const { min = 0, max = Infinity } = step.repeat ?? {};
  const listed = [];
  for (const [index, { entry, values }] of items.entries()) {
    const rows = values ? await rowsOf(run, step, values) : [];
    listed.push({
      id: entry.id,
      title: titleOfItem(request, step, index + 1),
      summary: rows
        .flatMap(({ parts }) => parts.map(({ text }) => text))
        .slice(0, 3)
        .join(", "),
      url: run.urlOf(step.name, { _item: entry.id, ...changeMark(request) }),
      isCurrent: entry.id === id,
    });
  }
  const index = items.findIndex(({ entry }) => entry.id === id);
  const hasRoom = items.length < max;
  return {
    items: listed,
    title: titleOfItem(request, step, index < 0 ? items.length + 1 : index + 1),
    hasInputs: index >= 0 || hasRoom || hasFailed,
    isOptional: index < 0 && items.length >= min,
    canAdd: hasRoom,
  };
}
