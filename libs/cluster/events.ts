import { randomUUID } from "node:crypto";
import { z } from "zod";
import { repeat } from "../base/lifecycle.ts";
import type { Logger } from "../telemetry/index.ts";
import type { Backend } from "./backend.ts";
import type { Events } from "./contract.ts";

/** An envelope with no topic says that its sender failed to send some event. */
const envelopeSchema = z.object({
  sender: z.string(),
  topic: z.string().optional(),
  payload: z.unknown().optional(),
});
type Envelope = z.infer<typeof envelopeSchema>;

interface Subscription {
  topic: string;
  onEvent(payload: unknown): void;
  onGap(): void;
}

const GAP_RETRY_MS = 500;

export async function openEvents(
  backend: Backend,
  log: Logger,
): Promise<Events & { close(): Promise<void> }> {
  const sender = randomUUID();
  const subscriptions = new Set<Subscription>();
  let unannouncedLosses = 0;

  function deliver({ topic, payload }: Omit<Envelope, "sender">): void {
    for (const subscription of subscriptions) {
      try {
        if (topic === undefined) subscription.onGap();
        else if (topic === subscription.topic) subscription.onEvent(payload);
      } catch (err) {
        log.error({ err, topic }, "a subscriber failed on an event");
      }
    }
  }

  await backend.listen({
    onMessage(message) {
      try {
        const envelope = envelopeSchema.parse(JSON.parse(message));
        if (envelope.sender !== sender) deliver(envelope);
      } catch (err) {
        log.warn({ err }, "ignored a broadcast that is not an event");
      }
    },
    onReconnect: () => deliver({}),
  });

  const announcer = repeat(
    GAP_RETRY_MS,
    async () => {
      const losses = unannouncedLosses;
      if (losses > 0) await backend.broadcast(JSON.stringify({ sender }));
      unannouncedLosses -= losses;
    },
    (err) => log.debug({ err }, "the store is still away"),
  );

  return {
    async publish({ name: topic }, payload) {
      deliver({ topic, payload });
      await backend.broadcast(JSON.stringify({ sender, topic, payload })).catch((err: unknown) => {
        unannouncedLosses += 1;
        log.warn({ err, topic }, "an event was not sent; other processes will drop their caches instead");
      });
    },
    async subscribe(topic, subscriber) {
      const subscription: Subscription = {
        topic: topic.name,
        onEvent: (payload) => subscriber.onEvent(topic.payload.parse(payload)),
        onGap: () => subscriber.onGap?.(),
      };
      subscriptions.add(subscription);
      return () => subscriptions.delete(subscription);
    },
    close: () => announcer.stop(),
  };
}
