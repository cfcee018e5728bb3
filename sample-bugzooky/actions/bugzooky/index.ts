import { action, forward } from "awning";
import home from "../home.js";

export default action({
  url: "/bugzooky/",
  meta: { access: "public" },
  events: { enter: { method: "GET", handle: () => forward(home) } },
});
