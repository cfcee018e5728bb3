import { action, redirect } from "awning";

export default action({
  url: "/",
  meta: { access: "public" },
  events: {
    enter: { method: "GET", handle: ({ visitor }) => redirect(visitor ? "bug-list" : "login") },
  },
});
