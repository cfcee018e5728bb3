// Bounds what one address can make the server store. A visitor may drop the cookie, so a bound per session is not enough.
import proxyAddr from "proxy-addr";
import type { RequestScope } from "../lifecycle/request-scope.js";

const HOUR = 60 * 60 * 1000;
const isLoopback = proxyAddr.compile("loopback");

/** Counts one more thing of this kind. False when the address is past `limits.runsPerAddress` for the hour. */
export async function countAgainstAddress(
  { head, runtime }: RequestScope,
  kind: "runs" | "held-posts" | "kept-files" | "saved-links",
  limit = runtime.config.limits.runsPerAddress,
): Promise<boolean> {
  const { config, store } = runtime;
  if (config.isLoopbackExempt && isLoopback(head.address, 0)) return true;
  const rate = { limit, window: HOUR };
  return (await store.throttles.hit(`awning:${kind}:${networkOf(head.address)}`, rate)) === 0;
}

/** An IPv6 subscriber has a whole /64 to choose addresses from. */
function networkOf(address: string): string {
  const url = `http://[${address.replace(/%.*/, "")}]`;
  if (!URL.canParse(url)) return address;
  const [before = [], after = []] = new URL(url).hostname
    .slice(1, -1)
    .split("::")
    .map((half) => (half ? half.split(":") : []));
  const groups = [...before, ...Array<string>(8 - before.length - after.length).fill("0"), ...after];
  const isMappedIpv4 = groups.slice(0, 6).join(":") === "0:0:0:0:0:ffff";
  return groups.slice(0, isMappedIpv4 ? 8 : 4).join(":");
}
