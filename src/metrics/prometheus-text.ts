import { AggregatorRegistry, collectDefaultMetrics, Registry } from 'prom-client';
import type { Family } from './family';

/** `promtool` refuses these gauges for their `_total` suffix. prom-client also gives each of them without the suffix. */
const MISNAMED = ['handles', 'requests', 'resources'].map((what) => `nodejs_active_${what}_total`);

const ofProcess = new Registry();
collectDefaultMetrics({ register: ofProcess });
for (const name of MISNAMED) ofProcess.removeSingleMetric(name);

/** Writes the families and the process's own metrics. Families with the same name are merged. */
export async function prometheusText(families: Family[]): Promise<string> {
  const own = AggregatorRegistry.aggregate([families.map((family) => ({ ...family, aggregator: 'sum' }))]);
  return `${await own.metrics()}\n${await ofProcess.metrics()}`;
}
