import type { Resolution } from "../../actions/controller.js";
import type { Visit } from "../runs/path.js";
import type { Run } from "../runs/run.js";
import { buttonsOf, buttonsOnly, drawFrame, type Failure } from "./frame.js";
import { textsOfPage, titleOfSection } from "./wording.js";

export function tasksPage(run: Run, failure?: Failure): Resolution {
  return {
    execute() {
      const { wizard, request, path } = run;
      const sections = [...wizard.sections.keys()].flatMap((name) => {
        const visits = path.visits.filter(({ step }) => step.section === name);
        const first = visits.find(({ isDone }) => !isDone) ?? visits[0];
        if (!first) return [];
        const url = first.isOpen ? run.urlOf(first.step.name) : undefined;
        const status = statusOf(run, visits);
        return [
          {
            name,
            url,
            status,
            title: titleOfSection(wizard, request, name),
            statusText: request.context.t(`awning.wizard.tasks.${status}`),
          },
        ];
      });
      request.showForm(buttonsOnly(request, run.urlOf(wizard.pages.tasks), { errors: failure?.errors }));
      const event = path.next || wizard.review ? "next" : "finish";
      const button = request.context.t(`awning.wizard.${wizard.review && !path.next ? "review.title" : event}`);
      const done = sections.filter(({ status }) => status === "done").length;
      const { title = request.context.t("awning.wizard.tasks.title"), text } = textsOfPage(request, "tasks");
      const data = { tasks: { sections, done, ...buttonsOf(wizard, event, button, false) } };
      return drawFrame(wizard, request, { view: "wizard-tasks", heading: title, text, data, status: failure?.status });
    },
  };
}

function statusOf({ progress }: Run, visits: readonly Visit[]): "done" | "waiting" | "started" | "new" {
  if (visits.every(({ isDone }) => isDone)) return "done";
  if (!visits[0]?.isOpen) return "waiting";
  const isStarted = visits.some(({ step, items }) => items.length || progress.steps.get(step.name)?.drafts);
  return isStarted ? "started" : "new";
}
