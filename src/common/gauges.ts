import { Injectable, Module } from '@nestjs/common';

export interface GaugeReading {
  /** A value for each of the gauge's labels. */
  labels?: Record<string, string>;
  value: number;
}

export interface GaugeDefinition {
  /** As Prometheus names things, without the service's prefix: `deliveries_waiting`. */
  name: string;
  help: string;
  labels?: string[];
  /** The figure only rises while the process runs. Its name should then end in `_total`. */
  isCounter?: boolean;
  read(): Promise<number | GaugeReading[]>;
}

/**
 * Figures that a module offers to whoever watches the service. Nothing is read until someone asks.
 * Several modules may register one name, with the same labels and different values for them.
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
