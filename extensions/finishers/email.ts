import { finisher } from "awning";

const LISTS = ["to", "cc", "bcc", "replyTo", "attach"];
const KEYS = [...LISTS, "subject", "content", "view", "locale"];

/** Writes to the applicant or the team, once the run has closed. */
export default finisher({
  name: "email",
  finish: ({ submission, options }) => submission.mail(options as { to: string }),
  check(options) {
    for (const [key, value] of Object.entries(options)) {
      if (!KEYS.includes(key)) return `It takes ${KEYS.join(", ")}, and not "${key}".`;
      const texts = LISTS.includes(key) ? [value].flat() : [value];
      if (!texts.length || texts.some((text) => typeof text !== "string" || !text.trim()))
        return `Give ${key} a text. In YAML, one that starts with {{ needs quotes.`;
    }
    if (options.to === undefined) return 'Give it to: an address, or an answer such as "{{ email }}".';
    return options.content !== undefined && options.view !== undefined
      ? "Give it content or view, not both."
      : undefined;
  },
});
