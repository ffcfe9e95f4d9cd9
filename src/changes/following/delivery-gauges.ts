import type { Gauges } from '../../common/gauges';

type Count = () => Promise<number>;

/** Registers the two gauges that show whether a kind of delivery is stuck. */
export function watchDeliveries(gauges: Gauges, kind: string, waiting: Count, failed: Count): void {
  const register = (name: string, help: string, count: Count): void =>
    gauges.register({
      name,
      help,
      labels: ['kind'],
      read: async () => [{ labels: { kind }, value: await count() }],
    });
  register('deliveries_waiting', 'Changes that wait for a webhook, and mails that wait to be sent.', waiting);
  register('deliveries_failed', 'Webhooks and mails whose last try has failed.', failed);
}
