/** Moves this process's clock, which goes on ticking. Returns a function that puts it back. */
export function shiftClock(ms) {
  const RealDate = Date;
  const now = () => RealDate.now() + ms;
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [now()], target),
    get: (_, key) => (key === "now" ? now : RealDate[key]),
  });
  return () => void (globalThis.Date = RealDate);
}
