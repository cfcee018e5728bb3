/** Runs `work` with the clock at `time`. Each reading is a millisecond later, so that events keep their order. */
export async function atTime(time, work) {
  const RealDate = Date;
  let last = RealDate.parse(time);
  const now = () => ++last;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [now()], newTarget),
    get: (target, key) => (key === "now" ? now : target[key]),
  });
  try {
    return await work();
  } finally {
    globalThis.Date = RealDate;
  }
}
