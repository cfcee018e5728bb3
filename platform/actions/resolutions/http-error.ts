import { type Message, toMessage } from "../../message.js";
import type { Call } from "../call.js";
import type { Resolution } from "../context.js";
import { writeErrorPage } from "../pages/error-page.js";

/** The error page, or its JSON, with this status. */
export function httpError(status: number, message?: Message | string): Resolution {
  return {
    execute(context) {
      const { exchange, action } = context as Call;
      const text =
        message === undefined ? undefined : exchange.translator.message(toMessage(message), action.scopes).text;
      writeErrorPage(exchange, { status, message: text });
    },
  };
}
