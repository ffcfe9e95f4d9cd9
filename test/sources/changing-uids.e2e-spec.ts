import fc from 'fast-check';
import { calendarOf, inDays, sample, withHeader } from '../files/calendars';
import type { Client } from '../support/client';
import { signIn } from '../support/tokens';
import { createSite, follow, startCalendar } from './following';

let admin: Client;
let member: Client;
let calendars = 0;
beforeAll(async () => {
  const api = await (await createSite()).start({ RATE_LIMIT: '0' });
  [admin, member] = [await signIn(api, 'admin', { admin: true }), await signIn(api, 'sam')];
});

const entry = (uid: string | number, title: string, days: number, page?: string) => [
  `UID:${uid}`,
  `SUMMARY:${title}`,
  `DTSTART:${inDays(days)}`,
  ...(page ? [`URL:https://example.org/${page}`] : []),
];
const dayOf = ({ date }) => Math.round((Date.parse(date.slice(0, 10)) - Date.now()) / 86_400_000 + 0.5);

describe.each(['an import', 'a source'])('%s', (way) => {
  /** What becomes of a coming event that has left its calendar. */
  const GONE = way === 'a source' ? ' cancelled' : '';

  /** Gives a function that takes in one calendar's next copy, twice, and returns the calendar's events. */
  async function begin() {
    const name = `c${calendars++}`;
    const server = way === 'a source' ? await startCalendar() : undefined;
    const source = server && (await follow(admin, server.address, [name]));
    return async (copy: string) => {
      // Other tests' calendars share the database, so this one gets UIDs of its own.
      const file = withHeader(copy, `X-WR-CALNAME:${name}`).replaceAll('UID:', `UID:${name}-`);
      if (server) server.answer = (_request, response) => response.end(file);
      const takeIn = async () =>
        source
          ? (await admin.post(`/api/sources/${source.id}/refresh`)).body.report
          : (await admin.import(file, 'text/calendar', `?tag=${name}`)).body;
      await takeIn();
      expect(await takeIn()).toMatchObject({ created: 0, updated: 0, failed: [] });
      return admin.read(`/api/events?tag=${name}`);
    };
  }

  /** The events after the last copy, in the order of their ids. */
  async function after(...copies: string[][][]) {
    const publish = await begin();
    let events;
    for (const entries of copies) events = await publish(calendarOf(...entries));
    return events.map(
      (event) => `${event.title} ${dayOf(event)}${event.status === 'cancelled' ? ' cancelled' : ''}`,
    );
  }

  it.each([
    ['time-in-uid', [{ date: '2031-03-11T18:30:00Z', status: 'scheduled' }, { status: 'scheduled' }]],
    [
      'numbered-uids',
      [
        { title: 'Intro to queues', status: GONE ? 'cancelled' : 'scheduled' },
        { title: 'Caching in depth', status: 'scheduled' },
        { title: 'Tracing a request', status: 'scheduled' },
      ],
    ],
  ])('keeps the ids and members of %s', async (name, expected) => {
    const publish = await begin();
    const first = await publish(`${sample(`${name}-1.ics`)}`);
    for (const { links } of first) await member.post(links.members);
    expect(await publish(`${sample(`${name}-2.ics`)}`)).toMatchObject(
      expected.map((event, index) => ({ ...event, id: first[index].id, going: 1 })),
    );
  });

  it.each<[string, string[][][], string[]]>([
    [
      'an event that is moved and retitled',
      [[entry(1, 'A', 5, 'a')], [entry(2, 'B', 4, 'a')], [entry(3, 'B', 6, 'a')]],
      ['B 6'],
    ],
    ['no event that has started', [[entry(1, 'A', -1, 'a')], [entry(2, 'A', 6, 'a')]], ['A -1', 'A 6']],
    [
      'no event whose UID is still there',
      [[entry(1, 'A', 5, 'a')], [entry(1, 'A', 5, 'b'), entry(2, 'A', 6, 'a')]],
      ['A 5', 'A 6'],
    ],
    [
      'no event if two entries have it',
      [[entry(1, 'A', 5, 'a')], [entry(2, 'A', 6, 'a'), entry(3, 'A', 7, 'a')]],
      [`A 5${GONE}`, 'A 6', 'A 7'],
    ],
    [
      'no event if another entry had it',
      [[entry(1, 'A', -2, 'a'), entry(2, 'A', 5, 'a')], [entry(3, 'A', 6, 'a')]],
      ['A -2', `A 5${GONE}`, 'A 6'],
    ],
  ])('finds by its URL %s', async (_kind, copies, expected) => {
    expect(await after(...copies)).toEqual(expected);
  });

  it('finds no event by the link of its meeting room', async () => {
    const ROOM = 'LOCATION:https://example.org/room';
    expect(await after([[...entry(1, 'A', 5), ROOM]], [[...entry(2, 'B', 6), ROOM]])).toEqual([
      `A 5${GONE}`,
      'B 6',
    ]);
  });

  it.each<[string, string[][][], string[]]>([
    [
      'after a new first entry',
      [[entry(1, 'A', 5)], [entry(1, 'New', 4), entry(2, 'A', 5)]],
      ['A 5', 'New 4'],
    ],
    [
      'and a new entry takes the number of one that has left',
      [
        [entry(1, 'A', 4), entry(2, 'B', 5), entry(3, 'C', 6)],
        [entry(1, 'C', 6), entry(2, 'New', 7)],
      ],
      [`A 4${GONE}`, `B 5${GONE}`, 'C 6', 'New 7'],
    ],
    [
      'and one of them moves',
      [
        [entry(1, 'A', 4), entry(2, 'B', 5), entry(3, 'C', 6)],
        [entry(1, 'B', 5), entry(2, 'C', 9)],
      ],
      [`A 4${GONE}`, 'B 5', 'C 9'],
    ],
    [
      'in parallel rooms',
      [
        [entry(1, 'A', 5), entry(2, 'B', 5)],
        [entry(1, 'B', 5), entry(2, 'A', 5)],
      ],
      ['A 5', 'B 5'],
    ],
    [
      'as the past dates of a weekly meeting leave',
      [
        [entry(1, 'Club', -2), entry(2, 'Club', 5)],
        [entry(1, 'Club', 5), entry(2, 'Club', 12)],
      ],
      ['Club -2', 'Club 5', 'Club 12'],
    ],
    [
      'after several weeks',
      [
        [-9, -2, 5],
        [5, 12, 19],
      ].map((days) => days.map((day, index) => entry(index, 'Club', day))),
      ['Club -9', 'Club -2', 'Club 5', 'Club 12', 'Club 19'],
    ],
  ])('follows entries that are numbered anew %s', async (_kind, copies, expected) => {
    expect(await after(...copies)).toEqual(expected);
  });

  it('follows a renumbered entry whose event was retitled here', async () => {
    const publish = await begin();
    const [, second] = await publish(calendarOf(entry(1, 'A', 4), entry(2, 'B', 5), entry(3, 'C', 6)));
    await admin.patch(second.links.self, { title: 'Our own title' });
    const events = await publish(calendarOf(entry(1, 'B', 5), entry(2, 'C', 6)));
    expect(events.map(dayOf)).toEqual([4, 5, 6]);
  });

  it('believes the UIDs of a course that is put off by a week, and of talks that swap their slots', async () => {
    const course = (days: number) => [entry(1, 'Course', days), entry(2, 'Course', days + 7)];
    expect(await after(course(5), course(12))).toEqual(['Course 12', 'Course 19']);
    expect(await after([entry(1, 'A', 5), entry(2, 'B', 6)], [entry(1, 'A', 6), entry(2, 'B', 5)])).toEqual([
      'A 6',
      'B 5',
    ]);
  });

  it('keeps apart the talks that share a UID and a start, as they are reordered and moved', async () => {
    const talks = (...days: number[]) => ['A', 'B', 'C'].map((title, index) => entry(7, title, days[index]));
    expect(await after(talks(5, 5, 6), talks(5, 5, 6).reverse(), talks(6, 5, 5))).toEqual([
      'A 6',
      'B 5',
      'C 5',
    ]);
  });

  it('never turns one talk into another while any talk stays and gets a new number', async () => {
    const copy = fc.shuffledSubarray([1, 2, 3, 4, 5, 6], { minLength: 2 });
    await fc.assert(
      fc.asyncProperty(copy, copy, async (first, second) => {
        fc.pre(second.some((talk, index) => first.includes(talk) && first[index] !== talk));
        const numbered = (talks: number[]) => talks.map((talk, index) => entry(index, `Talk${talk}`, talk));
        const events = await after(numbered(first), numbered(second));
        const all = [...new Set([...first, ...second])];
        expect(events.map((text) => text.replace(' cancelled', ''))).toEqual(
          all.map((talk) => `Talk${talk} ${talk}`),
        );
        for (const talk of second) expect(events).toContain(`Talk${talk} ${talk}`);
      }),
      { seed: 20310401, numRuns: 15 },
    );
  });
});
