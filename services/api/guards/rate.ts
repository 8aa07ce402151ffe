import { LRUCache } from "lru-cache";

const MINUTE_MS = 60_000;

/** Past this many, the client that has been quiet for longest is forgotten. */
const MOST_CLIENTS = 100_000;

/** A token bucket for each client: a minute's allowance at once, coming back evenly. It needs no timer. */
export class RateLimit {
  /** When each client's bucket will be full again. */
  private readonly fullAt = new LRUCache<string, number>({ maxSize: MOST_CLIENTS, sizeCalculation: () => 1 });

  constructor(readonly perMinute: number) {}

  /** Counts a request and gives 0, or gives the seconds after which there is room for it. */
  take(client: string, now: number = performance.now()): number {
    const owed = Math.max(0, (this.fullAt.get(client) ?? now) - now) + MINUTE_MS / this.perMinute;
    // The last request of a full bucket must not be lost to rounding.
    if (owed > MINUTE_MS + 1e-3) return Math.ceil((owed - MINUTE_MS) / 1000);
    this.fullAt.set(client, now + owed);
    return 0;
  }
}

/** One subscriber has a whole /64 of IPv6 addresses, so that is one client. */
export function networkOf(address: string): string {
  if (!address.includes(":") || address.includes(".")) return address.replace(/^::ffff:/i, "");
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => "0");
  const groups = [...head, ...zeros, ...tail].slice(0, 4);
  return groups.map((group) => Number.parseInt(group, 16).toString(16)).join(":");
}
