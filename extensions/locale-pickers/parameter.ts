import { localePicker, matchLocale } from "awning";
import { LOCALE_COOKIE } from "./cookie.js";

const YEAR_IN_SECONDS = 365 * 24 * 60 * 60;

/** `?lang=de` chooses the language, for this page and those that follow. */
export const parameter = localePicker({
  name: "parameter",
  order: 100,
  pick({ request, response, locales }) {
    // The query only: a form's field named lang is an answer, and must not switch the language.
    const queryStart = request.url.indexOf("?");
    const wanted = queryStart < 0 ? null : new URLSearchParams(request.url.slice(queryStart)).get("lang");
    const locale = wanted ? matchLocale(wanted, locales) : undefined;
    if (locale && locale !== request.cookie(LOCALE_COOKIE)) {
      response.cookie(LOCALE_COOKIE, locale, { maxAge: YEAR_IN_SECONDS });
    }
    return locale;
  },
});
