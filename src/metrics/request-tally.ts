import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { type Family, PREFIX, type Sample } from './family';

const REQUESTS = `${PREFIX}http_requests_total`;
const DURATIONS = `${PREFIX}http_request_duration_seconds`;
const BOUNDS_IN_SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
/** The label of every path that has no route, so that clients cannot create new labels. */
const NO_ROUTE = 'unmatched';

interface Tally {
  labels: { method: string; route: string; status: number };
  count: number;
  seconds: number;
  /** For each bucket, the number of requests that took at most its bound. */
  within: number[];
}

/** Counts requests in plain numbers, so that prom-client need not be loaded before the first scrape. */
@Injectable()
export class RequestTally implements OnModuleInit {
  private readonly byRoute = new Map<string, Tally[]>();

  constructor(private readonly host: HttpAdapterHost<FastifyAdapter>) {}

  onModuleInit(): void {
    // A command has no HTTP server.
    this.host.httpAdapter?.getInstance().addHook('onResponse', (request, reply, done) => {
      const tally = this.tallyOf(request.routeOptions.url ?? NO_ROUTE, request.method, reply.statusCode);
      const seconds = reply.elapsedTime / 1000;
      tally.count++;
      tally.seconds += seconds;
      BOUNDS_IN_SECONDS.forEach((bound, index) => {
        if (seconds <= bound) tally.within[index] = (tally.within[index] ?? 0) + 1;
      });
      done();
    });
  }

  families(): Family[] {
    const tallies = [...this.byRoute.values()].flat();
    return [
      {
        name: REQUESTS,
        help: 'Requests that were answered.',
        type: 'counter',
        values: tallies.map(({ labels, count }) => ({ labels, value: count })),
      },
      {
        name: DURATIONS,
        help: "Time from a request's headers to the end of its answer.",
        type: 'histogram',
        values: tallies.flatMap(histogramOf),
      },
    ];
  }

  private tallyOf(route: string, method: string, status: number): Tally {
    let tallies = this.byRoute.get(route);
    if (!tallies) this.byRoute.set(route, (tallies = []));
    let tally = tallies.find(({ labels }) => labels.status === status && labels.method === method);
    if (!tally) {
      const within = BOUNDS_IN_SECONDS.map(() => 0);
      tallies.push((tally = { labels: { method, route, status }, count: 0, seconds: 0, within }));
    }
    return tally;
  }
}

function histogramOf({ labels, count, seconds, within }: Tally): Sample[] {
  const bucket = (le: number | string, value = 0): Sample => ({
    metricName: `${DURATIONS}_bucket`,
    labels: { ...labels, le },
    value,
  });
  return [
    ...BOUNDS_IN_SECONDS.map((bound, index) => bucket(bound, within[index])),
    bucket('+Inf', count),
    { metricName: `${DURATIONS}_sum`, labels, value: seconds },
    { metricName: `${DURATIONS}_count`, labels, value: count },
  ];
}
