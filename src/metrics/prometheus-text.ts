import { AggregatorRegistry, collectDefaultMetrics, Registry } from 'prom-client';
import type { Family } from './family';

/** Gauges with the suffix of a counter, which Prometheus's own check refuses. Each has a twin without it. */
const MISNAMED = ['handles', 'requests', 'resources'].map((what) => `nodejs_active_${what}_total`);

const ofProcess = new Registry();
collectDefaultMetrics({ register: ofProcess });
for (const name of MISNAMED) ofProcess.removeSingleMetric(name);

/** The families and the figures of the process. Families of one name are joined. */
export async function prometheusText(families: Family[]): Promise<string> {
  const own = AggregatorRegistry.aggregate([families.map((family) => ({ ...family, aggregator: 'sum' }))]);
  return `${await own.metrics()}\n${await ofProcess.metrics()}`;
}
