import { Injectable, Module } from '@nestjs/common';

export interface GaugeReading {
  /** A value for each of the gauge's labels. */
  labels?: Record<string, string>;
  value: number;
}

export interface GaugeDefinition {
  /** The metric's name in Prometheus's style, without the service's prefix, such as `deliveries_waiting`. */
  name: string;
  help: string;
  labels?: string[];
  /** The figure only rises while the process runs. Its name should then end in `_total`. */
  isCounter?: boolean;
  read(): Promise<number | GaugeReading[]>;
}

/**
 * The registry of the metrics that modules offer. A gauge is read only when the metrics are requested. Several modules
 * may register one name, if they use the same labels with different values.
 */
@Injectable()
export class Gauges {
  private readonly definitions: GaugeDefinition[] = [];

  register(definition: GaugeDefinition): void {
    this.definitions.push(definition);
  }

  all(): readonly GaugeDefinition[] {
    return this.definitions;
  }
}

@Module({ providers: [Gauges], exports: [Gauges] })
export class GaugesModule {}
