import { interceptor, redirect } from "awning";

export default interceptor({
  name: "login-guard",
  stages: ["actionResolution"],
  appliesTo: ({ meta }) => meta.login === true,
  intercept: ({ session }, proceed) => (session.user ? proceed() : redirect("/login")),
});
