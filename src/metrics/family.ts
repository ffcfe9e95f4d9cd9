export const PREFIX = 'coding_events_';

export interface Sample {
  /** Set when the sample's name differs from the family's, as with a histogram's buckets. */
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
