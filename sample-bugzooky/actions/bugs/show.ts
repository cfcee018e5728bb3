import { action, type Context, field, forward, json, redirect } from "awning";
import { bugConverter } from "../../extensions/converters.js";
import type { Bug } from "../../tracker/types.js";
import singleBug from "../bugzooky/single-bug.js";
import { missingBug } from "../shared/missing-bug.js";

async function detailsOf({ form, services, url }: Context<{ id: Bug | null }>) {
  const bug = form.id as Bug;
  const attachments = (await services.attachments.of(bug)).map(({ index, name, type, size, preview, isImage }) => {
    return {
      index,
      name,
      type,
      size,
      preview,
      isImage,
      url: url("attachment", { params: { bug, attachmentIndex: index } }),
    };
  });
  return { bug, attachments, history: await services.history.of(bug) };
}

export default action({
  url: "/bugs/{id}",
  view: "bug",
  fields: {
    id: field.of(bugConverter, { required: true }),
    text: field.text({ required: true, on: "comment", maxLength: 20_000, label: "comment.label" }),
  },
  load: ({ form, request }) => (form.id ? undefined : missingBug(request.param("id"))),
  model: detailsOf,
  events: {
    show: {
      method: "GET",
      handle: async (context) => (context.request.wantsJson ? json(await detailsOf(context)) : forward("bug")),
    },
    update: {
      method: ["PUT", "PATCH"],
      handle: ({ form }) => forward(singleBug, { event: "save", params: { id: form.id.id } }),
    },
    comment: {
      method: "POST",
      once: true,
      async handle(context) {
        const { form, request, services, user } = context;
        await services.bugs.comment(form.id, form.text as string, user);
        if (request.wantsJson) return json(await detailsOf(context), { status: 201 });
        return redirect("bugs/show", { params: { id: form.id }, anchor: "latest" });
      },
    },
  },
});
