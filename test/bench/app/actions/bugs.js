import { action } from "awning";

export default action({
  url: "/bugs",
  view: "bugs",
  meta: { login: true },
  model: async ({ services }) => ({ bugs: await services.bugs.page(50) }),
});
