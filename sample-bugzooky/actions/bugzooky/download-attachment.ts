import { action, forward } from "awning";
import attachment from "../attachment.js";

/** The same download, with `bug` and `attachmentIndex` in the query. */
export default action({
  events: { download: { method: "GET", handle: () => forward(attachment) } },
});
