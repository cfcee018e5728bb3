import { action, field, forward } from "awning";

export default action({
  view: "hello-world",
  fields: {
    person: field.object({
      firstName: field.string({ required: true, on: "hello" }),
      age: field.integer({ required: true, min: 13, on: "hello" }),
    }),
  },
  defaultEvent: "hello",
  events: {
    hello: ({ form }) => forward("hello-world", { greeted: form.person }),
    currentDate: { get: true, validate: false, handle: () => forward("hello-world", { now: new Date() }) },
    // A view with no layout is a fragment, which public/clock.js fetches.
    currentTime: { get: true, bind: false, handle: () => forward("time", { now: new Date() }) },
  },
});
