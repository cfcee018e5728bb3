import { field, localizableMessage, redirect, wizard } from "awning";
import { type Component, PRIORITIES } from "../tracker/types.js";

const MOST_DUPLICATES = 5;

export default wizard({
  url: "/bugs/report",
  title: "report.title",
  cancel: "/bugzooky/BugList.action",
  review: { button: "report.send" },
  steps: {
    problem: {
      fields: {
        shortDescription: field.string({ required: true, maxLength: 75, label: "bug.shortDescription" }),
        kind: field.enum(["error", "behaviour", "appearance"], { required: true }),
        component: { ...field.integer({ required: true, label: "bug.component" }), as: "select" },
      },
      options: {
        component: async ({ services }) =>
          (await services.components.all()).map(({ id, name }) => ({ value: id, label: name })),
      },
    },
    duplicates: {
      view: "report/duplicates",
      async model({ answers, services }) {
        const ids = await services.fullText.similarTo(answers.shortDescription, MOST_DUPLICATES);
        return { similar: await services.bugs.findAll(ids) };
      },
    },
    error: {
      when: 'kind == "error"',
      fields: { errorText: field.text({ required: true, maxLength: 20_000 }) },
    },
    reproduction: {
      repeat: { min: 1, max: 20, title: "report.step" },
      fields: { instruction: field.string({ required: true, maxLength: 500 }) },
    },
    outcome: {
      fields: {
        expected: field.text({ required: true, maxLength: 5000 }),
        priority: {
          ...field.enum(PRIORITIES, { required: true, default: "Medium", label: "bug.priority" }),
          as: "select",
        },
        screenshot: field.file({ accept: "image/*" }),
      },
    },
  },
  async finish({ answers, messages, services, t, user }) {
    const { shortDescription, priority, screenshot } = answers;
    const sections = {
      "report.steps.reproduction.title": answers.reproduction
        .map(({ instruction }, at) => `${at + 1}. ${instruction}`)
        .join("\n"),
      "report.expected": answers.expected,
      "report.errorText": answers.errorText,
    };
    const paragraphs = Object.entries(sections).flatMap(([key, text]) => (text ? [`${t(key)}\n${text}`] : []));
    const longDescription = [t(`report.kind.${answers.kind}`), ...paragraphs].join("\n\n");
    const component = (await services.components.find(answers.component)) as Component;

    const bug = await services.bugs.open({ shortDescription, longDescription, component, priority, owner: user }, user);
    await services.attachments.add(bug, screenshot ? [screenshot] : [], user);
    messages.add(localizableMessage("report.done", String(bug.id)));
    return redirect("bugs/show", { params: { id: bug } });
  },
});
