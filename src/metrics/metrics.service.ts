import { Injectable, Logger } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { withDeadline } from '../common/deadline';
import { type GaugeDefinition, Gauges } from '../common/gauges';
import { pendingWritesOf } from '../database/transactions/app-data-source';
import { type Family, PREFIX } from './family';
import { RequestTally } from './request-tally';

/** This is well within Prometheus's default scrape timeout of ten seconds. */
const GAUGE_TIMEOUT_MS = 3000;

@Injectable()
export class MetricsService {
  private readonly logger = new Logger('Metrics');

  constructor(
    private readonly requests: RequestTally,
    private readonly gauges: Gauges,
    database: DataSource,
  ) {
    gauges.register({
      name: 'write_queue_length',
      help: 'Writes that are running or waiting for their turn.',
      read: () => Promise.resolve(pendingWritesOf(database)),
    });
  }

  async render(): Promise<string> {
    const { prometheusText } = await import('./prometheus-text');
    const gauges = await Promise.all(this.gauges.all().map((gauge) => this.read(gauge)));
    return prometheusText([...this.requests.families(), ...gauges.flat()]);
  }

  /** A gauge that fails is left out, because the other metrics matter most when the database is down. */
  private async read(gauge: GaugeDefinition): Promise<Family[]> {
    try {
      const read = await withDeadline(gauge.read(), GAUGE_TIMEOUT_MS, () => new Error('it took too long'));
      const readings = typeof read === 'number' ? [{ value: read }] : read;
      const values = readings.map(({ labels = {}, value }) => ({ labels, value: Number(value) }));
      return [
        { name: PREFIX + gauge.name, help: gauge.help, type: gauge.isCounter ? 'counter' : 'gauge', values },
      ];
    } catch (error) {
      this.logger.warn({ msg: `cannot read the gauge ${gauge.name}`, error });
      return [];
    }
  }
}
