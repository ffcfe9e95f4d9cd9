import type { Client } from '../support/client';

export const MEETUP = {
  title: 'Second Tuesday Rust',
  description: '',
  date: '2031-01-14T18:30',
  endDate: '2031-01-14T21:00',
  timeZone: 'Europe/Vienna',
  capacity: 40,
  repeat: 'FREQ=MONTHLY;BYDAY=2TU',
};

/** 14, 21 and 28 January, and 4 February. */
export const FOUR_TUESDAYS = 'FREQ=WEEKLY;COUNT=4';

/** A series, with what its owner does to it. Each request must succeed. */
export async function createSeries(owner: Client, fields = {}) {
  const { status, body: series } = await owner.post('/api/series', { ...MEETUP, ...fields });
  if (status !== 201) throw new Error(`creating a series gave ${status}: ${JSON.stringify(series)}`);
  const dates = () => owner.read(`${series.links.events}?sort=date`);
  const change = async (changes: object, { links } = series) => {
    expect(await owner.patch(links.self, changes)).toMatchObject({ status: 200 });
    return dates();
  };
  return { series, dates, change, first: await dates() };
}

export const daysOf = (events) => events.map(({ date }) => date.slice(0, 10));
