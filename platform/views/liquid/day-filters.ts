// What conditions, calculations and texts know of the calendar.
import { toValue } from "liquidjs";
import { ageOn, dayAt, isDay, shiftDay, todayIn } from "../../support/days.js";

/** The variable for the day in the application's time zone. A field of this name wins. */
export const TODAY = "today";

/** The scope in which to run `source`. */
export function withToday(scope: object, source: string, timeZone: string): object {
  return source.includes(TODAY) && !(TODAY in scope) ? { ...scope, [TODAY]: todayIn(timeZone) } : scope;
}

/** Each gives nil for a question that was not answered, and no comparison with nil holds. */
export function dayFilters(timeZone: string): Record<string, (value: unknown, ...args: unknown[]) => unknown> {
  function dayOf(given: unknown): string | undefined {
    const value = toValue(given);
    if (value instanceof Date) return dayAt(value, timeZone);
    // A month counts from its first day.
    return typeof value === "string" ? [value, `${value}-01`].find(isDay) : undefined;
  }
  return {
    age(value, ...args) {
      const [born, day] = [dayOf(value), args.length > 0 ? dayOf(args[0]) : todayIn(timeZone)];
      return born && day ? ageOn(day, born) : null;
    },
    shift(value, span) {
      const day = dayOf(value);
      return (day && shiftDay(day, String(toValue(span)))) ?? null;
    },
  };
}
