import { encodeCursor } from '../../dist/http/paging/cursor.js';
import { eventOf } from './events.mjs';
import { load } from './load.mjs';
import { median, percentile, post, whole } from './measure.mjs';

export const STORED_EVENTS = 10_000;
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const WARM_UP_SECONDS = 3;
const SECONDS = 4;
/** The number of measured turns that each contender takes in a round, after its warm-up turns. */
export const TURNS = 8;
const WARM_UP_TURNS = 5;
const TURN_SECONDS = 0.4;
const SLOW_ANSWER_MS = 1000;
export const PAGE_SIZE = 100;

export const idAt = (share) => 1 + Math.floor(share * STORED_EVENTS);

export const WORKLOADS = {
  one: 'One event by a random id',
  page: 'The first page of 100',
  anyPage: 'A page of 100 from a random cursor',
  create: 'Create',
  backfill: 'Create, dated over 21 years',
  mixed: 'Mixed',
  upcoming: 'Coming up',
  join: 'Join',
};

/** A round runs the workloads in this order. Reads come first, while all contenders still hold the same events. */
export const CHOSEN_WORKLOADS = (
  process.env.BENCH_WORKLOADS ?? 'one,page,anyPage,upcoming,mixed,create,backfill,join'
).split(',');

/** Builds the workloads that all contenders share, from a contender's three requests. `getPage` counts from 0. */
export function commonRequests({ getOne, getPage, create }) {
  const requests = {
    one: (share) => ({ path: getOne(idAt(share)) }),
    page: () => ({ path: getPage(0) }),
    anyPage: (share) => ({ path: getPage(Math.floor((share * STORED_EVENTS) / PAGE_SIZE)) }),
    create: (share) => create(eventOf(idAt(share), STORED_EVENTS, 0)),
    backfill: (share) => create(eventOf(idAt(share), STORED_EVENTS)),
    mixed: (share) =>
      share < 0.6
        ? requests.one(share / 0.6)
        : share < 0.95
          ? requests.page()
          : requests.create((share - 0.95) / 0.05),
  };
  return requests;
}

export const SERVICE_REQUESTS = {
  ...commonRequests({
    getOne: (id) => `/api/events/${id}`,
    getPage: (page) =>
      `/api/events?limit=${PAGE_SIZE}${page ? `&cursor=${encodeCursor('id', [page * PAGE_SIZE])}` : ''}`,
    create: (event) => post('/api/events', event),
  }),
  upcoming: () => ({ path: '/api/events?from=now&sort=date&limit=20' }),
  join: (share) => ({ method: 'POST', path: `/api/events/${idAt(share)}/members` }),
};

export async function warmUpAndMeasure(url, requestFor, options) {
  await load(url, requestFor, { ...options, duration: WARM_UP_SECONDS });
  return load(url, requestFor, { ...options, duration: SECONDS });
}

/**
 * Measures one workload on each `{ name, server, requestFor }`, and gives a run for each turn. Short turns in rotating
 * order expose all contenders to the same changes in the machine's speed. They also keep each process from resting so
 * long that V8 shrinks its heap, which would slow its next turn down.
 */
export async function measureInTurns(contenders, round) {
  const runs = [];
  const run = async ({ name, server, requestFor }) => {
    const cpuBefore = server.cpuMs();
    const result = await load(server.url, requestFor, { duration: TURN_SECONDS });
    return { name, ...result, cpuMs: server.cpuMs() - cpuBefore, memory: server.peakMemory() };
  };
  const quick = [];
  for (const contender of contenders) {
    const first = await run(contender);
    // The turn of a peer whose answers take seconds lasts for seconds too, so that peer gets only one.
    if (contender.mayBeSlow && first.p99 > SLOW_ANSWER_MS) runs.push(first);
    else quick.push(contender);
  }
  for (let turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
    for (const index of quick.keys()) {
      const result = await run(quick.at((index + turn) % quick.length));
      if (turn >= 0) runs.push({ ...result, turn: `${round}.${turn}` });
    }
  }
  return runs;
}

const sum = (runs, key) => runs.reduce((total, run) => total + run[key], 0);

/** The server's CPU time for each request, in microseconds. A database server's time is not in it. */
export const cpuPerRequest = (runs) => (1000 * sum(runs, 'cpuMs')) / sum(runs, 'answers');

/** The median ratio of the rates in the same turn, and in brackets the middle half of those ratios. */
export function describeRatio(runs, otherRuns) {
  if (runs.length === 0 || otherRuns.length === 0) return '';
  const rateIn = (turn) => otherRuns.find((run) => turn && run.turn === turn)?.rate ?? medianRate(otherRuns);
  const ratios = runs.map(({ rate, turn }) => rate / rateIn(turn));
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => percentile(ratios, share).toFixed(2));
  return `${middle} (${low} to ${high})`;
}

export const medianRate = (runs) => median(runs.map(({ rate }) => rate));
export const summarise = (runs) =>
  `${whole(medianRate(runs))} (${whole(median(runs.map(({ p99 }) => p99)))} ms)`;
