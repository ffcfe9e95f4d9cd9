export const PREFIX = 'coding_events_';

export interface Sample {
  /** Where it is not the family's name, as for a histogram's parts. */
  metricName?: string;
  labels: Record<string, string | number>;
  value: number;
}

/** A metric with its samples, in the form of prom-client's `getMetricsAsJSON()`. */
export interface Family {
  name: string;
  help: string;
  type: 'counter' | 'gauge' | 'histogram';
  values: Sample[];
}
