import { localePicker } from "awning";

export const LOCALE_COOKIE = "lang";

/** The language that the visitor chose earlier. */
export const cookie = localePicker({
  name: "cookie",
  order: 200,
  pick: ({ request }) => request.cookie(LOCALE_COOKIE),
});
