/** What the processes of a cluster tell each other at once. Any notice may be lost, so each is also polled for. */
import type { RedisLink } from "../../../cache/redis/link.js";
import { PREFIX } from "../../../cache/redis/link.js";
import type { EngineName } from "../../../model/engines.js";
import type { ProblemJson } from "../../../model/problem.js";

export interface Notices {
  /** A job has ended, well or with a problem. While `early`, it has yet to leave its route, and is told of again then. */
  ended: { route: string; key: string; problem?: ProblemJson; early?: true };
  /** A worker has come, gone, or checked an engine. */
  roster: object;
  /** A route has its first job, or a request waits for the checks of these engines. */
  wanted: { route?: string; engines?: EngineName[] };
}

export class Channel {
  private subscriber: ReturnType<RedisLink["connect"]> | undefined;

  constructor(private readonly link: RedisLink) {}

  async send<Topic extends keyof Notices>(topic: Topic, notice: Notices[Topic]): Promise<void> {
    await this.link.use((redis) => redis.publish(this.nameOf(topic), JSON.stringify(notice))).catch(() => 0);
  }

  /** Resolves once notices come, which is never while Redis is away. */
  async listen<Topic extends keyof Notices>(
    topic: Topic,
    listener: (notice: Notices[Topic]) => void,
  ): Promise<void> {
    const name = this.nameOf(topic);
    // Subscribing at each connection, in place of the library, leaves none of its promises unhandled.
    const subscriber = (this.subscriber ??= this.link.connect({ autoResubscribe: false }));
    const subscribe = (): Promise<unknown> => subscriber.subscribe(name).catch(() => undefined);
    subscriber.on("ready", subscribe).on("message", (channel: string, text: string) => {
      if (channel === name) listener(JSON.parse(text) as Notices[Topic]);
    });
    await subscribe();
  }

  /** Channels span the databases of a server, and two clusters may each have one. */
  private nameOf(topic: string): string {
    return `${PREFIX}:${this.link.client.options.db ?? 0}:${topic}`;
  }
}
