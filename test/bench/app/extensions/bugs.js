import { service } from "awning";

export default service({
  name: "bugs",
  create: ({ db }) => ({
    page: (size) =>
      db
        .selectFrom("bugs")
        .select(["id", "title", "status", "priority", "owner", "opened"])
        .orderBy("id")
        .limit(size)
        .execute(),
  }),
});
