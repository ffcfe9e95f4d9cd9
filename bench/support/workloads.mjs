import { encodeCursor } from '../../dist/http/paging/cursor.js';
import { eventOf } from './events.mjs';
import { load, median, post, whole } from './measure.mjs';

export const STORED_EVENTS = 10_000;
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const WARM_UP_SECONDS = 4;
const SECONDS = 4;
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

/** In the order of a round: those that only read come first, while all still hold the same events. */
export const CHOSEN_WORKLOADS = (
  process.env.BENCH_WORKLOADS ?? 'one,page,anyPage,upcoming,mixed,create,backfill,join'
).split(',');

/** The workloads that every contender has, from its ways to get an event, get page n from 0, and create. */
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

export const medianRate = (runs) => median(runs.map(({ rate }) => rate));
export const summarise = (runs) =>
  `${whole(medianRate(runs))} (${whole(median(runs.map(({ p99 }) => p99)))} ms)`;
