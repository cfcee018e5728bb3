import { type Message, toMessage } from "../../support/message.js";
import type { Call } from "../lifecycle/call.js";
import type { Resolution } from "../declare/context.js";
import { writeErrorPage } from "../rendering/error-page.js";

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
