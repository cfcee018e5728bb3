import { action, redirect } from "awning";

// A link must not log anyone out, so a GET shows the button, or the farewell once it has been pressed.
export default action({
  view: "logout",
  meta: { access: "public" },
  defaultEvent: "logout",
  events: {
    logout({ session }) {
      session.end();
      return redirect("logout");
    },
  },
});
