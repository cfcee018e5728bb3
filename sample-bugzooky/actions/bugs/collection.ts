import { action, forward } from "awning";
import bugList from "../bugzooky/bug-list.js";
import singleBug from "../bugzooky/single-bug.js";

export default action({
  url: "/bugs",
  events: {
    list: { method: "GET", handle: () => forward(bugList, { event: "list" }) },
    create: { method: "POST", handle: () => forward(singleBug, { event: "save" }) },
  },
});
