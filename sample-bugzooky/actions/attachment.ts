import { action, field, httpError, localizableMessage, stream } from "awning";
import { bugConverter } from "../extensions/converters.js";

export default action({
  url: "/attachment/{bug}/{attachmentIndex}",
  fields: { bug: field.of(bugConverter), attachmentIndex: field.integer() },
  events: {
    download: {
      method: "GET",
      validate: false,
      async handle({ form, services: { attachments } }) {
        const found = form.bug && (await attachments.of(form.bug)).find(({ index }) => index === form.attachmentIndex);
        if (!found) return httpError(404, localizableMessage("attachment.unknown"));
        // With a file name, the answer is a sandboxed download, so not even HTML or SVG runs as a page.
        const options = { filename: found.name, length: found.size, etag: found.fileId };
        return stream(found.type, (range) => attachments.read(found, range), options);
      },
    },
  },
});
