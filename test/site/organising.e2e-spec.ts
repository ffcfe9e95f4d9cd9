import { startServer } from '../outbound/loopback-server';
import { type Group, MEETUP, SIGNUP, startGroup } from './group';

let group: Group;
let admin: Group['admin'];
beforeAll(async () => {
  group = await startGroup({ OUTBOUND_ALLOW: '127.0.0.1' });
  admin = group.admin;
});

const EVENING = { day: '2131-01-09', time: '18:30', endTime: '21:00' };
const shown = () => group.api.read(admin.path.replace('/e/', '/api/events/'));
const titled = (title: string) => group.api.read(`/api/events?q=${title}&sort=date`);
const newForm = () => admin.open('/manage/new');

describe('the form for a new event', () => {
  it('publishes all its fields, with questions and a note', async () => {
    await (
      await newForm()
    ).press('Add a question', {
      ...{ ...EVENING, title: 'Go', description: 'One\nTwo', location: 'Hall', url: 'example.org/go' },
      ...{
        tags: 'Go, Talks,',
        capacity: '30',
        joinFrom: '-14d',
        joinUntil: 'at',
        joinUntilAt: '2131-01-09T12:00',
        note: 'Side bell',
      },
    });
    await admin.press('Add a question', {
      'questions.0.label': 'Größe?',
      'questions.0.type': 'choice',
      'questions.0.options': 'S\n\nM\n',
    });
    await admin.press('Publish');
    const event = await shown();
    expect(event).toMatchObject({
      ...{
        title: 'Go',
        description: 'One\nTwo',
        date: '2131-01-09T18:30',
        endDate: '2131-01-09T21:00',
        timeZone: 'Europe/Vienna',
      },
      ...{
        url: 'https://example.org/go',
        tags: ['Go', 'Talks'],
        capacity: 30,
        joinFrom: '-14d',
        joinUntil: '2131-01-09T12:00',
      },
    });
    expect(await admin.api.read(`${event.links.self}/signup`)).toMatchObject({
      note: 'Side bell',
      questions: [{ label: 'Größe?', type: 'choice', options: ['S', 'M'] }],
    });
    expect(await admin.api.read('/api/drafts')).toEqual([]);
  });

  it('comes back with all that was typed, and each message beside its field', async () => {
    await (await newForm()).press('Add a question');
    const typed = {
      ...EVENING,
      endTime: '17:00',
      title: 'x'.repeat(101),
      description: 'Kept',
      capacity: 'many',
      url: 'no address',
      'questions.0.label': 'Size',
      'questions.0.type': 'choice',
    };
    await admin.press('Publish', typed);
    expect(admin.status).toBe(400);
    expect(admin.values).toMatchObject(typed);
    expect(Object.keys(admin.problems).sort()).toEqual([
      'capacity',
      'endTime',
      'questions.0.options',
      'title',
      'url',
    ]);
    await (await newForm()).press('Publish');
    expect(Object.keys(admin.problems)).toEqual(['title', 'day']);
    expect(await admin.api.read('/api/drafts')).toEqual([]);
  });

  it.each([
    ['weekly', '2131-01-09', ['01-16', '01-23']],
    ['fortnightly', '2131-01-09', ['01-23', '02-06']],
    ['nth', '2131-01-09', ['02-13', '03-13']],
    ['last', '2131-01-26', ['02-23', '03-30']],
    ['monthly', '2131-01-09', ['02-09', '03-09']],
  ])('repeats %s from %s', async (repeat, day, following) => {
    const title = `series-${repeat}`;
    await (
      await newForm()
    ).press('Publish', { ...EVENING, title, day, repeat, repeatUntil: `2131-${following[1]}` });
    expect((await titled(title)).map(({ date }) => date.slice(5, 10))).toEqual([day.slice(5), ...following]);
    expect((await admin.follow('Edit the series')).values).toMatchObject({
      repeat,
      repeatUntil: `2131-${following[1]}`,
    });
  });

  it('says when the first day does not fit the repetition', async () => {
    await (await newForm()).press('Publish', { ...EVENING, title: 'Misfit', repeat: 'last' });
    expect(admin.problems).toEqual({ repeat: expect.stringContaining('first day must fit') });
  });

  it('publishes once, however often it is sent', async () => {
    const submission = (await newForm()).submission('Publish', { ...EVENING, title: 'Doubled' });
    const answers = [
      ...(await Promise.all([admin.request(...submission), admin.request(...submission)])),
      await admin.request(...submission),
    ];
    const events = await titled('Doubled');
    expect(events).toHaveLength(1);
    expect(answers.map(({ headers }) => headers.location)).toEqual(Array(3).fill(`/e/${events[0].id}`));
  });

  it('keeps a draft, previews it and publishes it', async () => {
    await (await newForm()).press('Save as a draft', { title: 'Unready', description: '**Soon**' });
    await admin.follow('Preview');
    expect(admin.textsOf('.prose strong')).toEqual(['Soon']);
    expect((await admin.press('Publish')).problems).toEqual({ day: 'Choose a day.' });
    await admin.press('Preview', EVENING);
    expect(await titled('Unready')).toEqual([]);
    await admin.press('Publish');
    expect(await shown()).toMatchObject({ title: 'Unready', date: '2131-01-09T18:30' });
  });

  it('deletes a draft after asking', async () => {
    await (await newForm()).press('Save as a draft');
    await admin.follow('Delete');
    expect(await admin.api.read('/api/drafts')).toHaveLength(1);
    await admin.press('Delete the draft');
    expect(await admin.api.read('/api/drafts')).toEqual([]);
  });

  it('copies an earlier event, without its day', async () => {
    const event = await group.meetup({ joinFrom: '2130-12-01', joinUntil: 'start' }, { signup: SIGNUP });
    await (await admin.open(event.page)).follow('Copy');
    expect(admin.values.day).toBe('');
    await admin.press('Publish', { day: '2131-06-05' });
    const copy = await shown();
    expect(copy).toMatchObject({
      ...MEETUP,
      date: '2131-06-05T18:30',
      endDate: '2131-06-05T21:00',
      joinFrom: null,
      joinUntil: 'start',
    });
    expect(await admin.api.read(`${copy.links.self}/signup`)).toMatchObject(SIGNUP);
  });
});

describe('editing', () => {
  it.each([
    { date: '2131-01-16', endDate: '2131-01-16', timeZone: null },
    { date: '2131-01-16T17:30:15.5Z', endDate: '2131-01-18T01:00:00+02:00' },
    {
      date: '2131-01-16T18:30:00-05:00',
      endDate: null,
      timeZone: null,
      joinFrom: '2130-12-01',
      joinUntil: '-36h',
    },
    {
      timeZone: 'US/Pacific',
      description: '\n One\r\nTwo ',
      location: ' Hall\nFloor 2',
      tags: ['a, b'],
      metadata: { own: 1 },
    },
  ])('changes nothing that was not touched in %j', async (fields) => {
    const { page, ...event } = await group.meetup(fields, { signup: { ...SIGNUP, note: 'One\r\nTwo' } });
    await (await admin.open(`${page}/edit`)).press('Save changes');
    expect(admin.text).toContain('Nothing was changed');
    expect(await shown()).toEqual(event);
    await (await admin.open(`${page}/edit`)).press('Save changes', { title: 'Renamed' });
    expect(await shown()).toEqual({ ...event, title: 'Renamed', updatedAt: expect.any(String) });
  });

  it('keeps the offset of an event that has no zone', async () => {
    const event = await group.meetup({ date: '2131-01-16T18:30-05:00', endDate: null, timeZone: null });
    await (await admin.open(`${event.page}/edit`)).press('Save changes', { time: '19:00' });
    expect((await shown()).date).toBe('2131-01-16T19:00-05:00');
  });

  it('says whom it mails, and does not take a join for an edit', async () => {
    const event = await group.meetup({}, { joiners: ['one', 'two'] });
    expect((await admin.open(`${event.page}/edit`)).text).toContain('up to 2 people will get a mail');
    await (await group.person('three')).api.post(event.links.members);
    await admin.press('Save changes', { capacity: '3' });
    expect((await shown()).capacity).toBe(3);
  });

  it('comes back if someone else has edited meanwhile, and loses the work of neither', async () => {
    const event = await group.meetup();
    await admin.open(`${event.page}/edit`);
    await admin.api.patch(event.links.self, { title: 'Theirs', location: 'Room 2' });
    await admin.press('Save changes', { title: 'Mine', description: 'My text' });
    expect(admin.status).toBe(409);
    expect(admin.problems).toEqual({
      title: expect.stringContaining('Theirs'),
      location: expect.stringContaining('Room 2'),
    });
    expect((await group.api.read(event.links.self)).title).toBe('Theirs');
    await admin.press('Save changes');
    expect(await shown()).toMatchObject({ title: 'Mine', description: 'My text', location: 'Room 2' });
  });

  it('saves an event and its questions together or not at all, and removes a question', async () => {
    const event = await group.meetup({}, { signup: SIGNUP });
    await (
      await admin.open(`${event.page}/edit`)
    ).press('Save changes', { title: 'Half', 'questions.0.options': '' });
    expect([Object.keys(admin.problems), await titled('Half')]).toEqual([['questions.0.options'], []]);
    await (await admin.press('Remove')).press('Save changes');
    expect((await group.api.read(`${event.links.self}/signup`)).questions).toMatchObject([{ name: 'rules' }]);
  });

  it('changes one date or the whole series, and ends the series', async () => {
    const repeat = 'FREQ=WEEKLY;COUNT=3';
    const { body: series } = await admin.api.post('/api/series', { ...MEETUP, title: 'Weekly-x', repeat });
    const [first, second] = await titled('Weekly-x');
    await (await group.person('loyal')).api.post(second.links.members);
    await (
      await (await admin.open(`/e/${first.id}`)).follow('Edit this date')
    ).press('Save changes', { location: 'Roof' });
    await (
      await admin.follow('Edit the series')
    ).press('Save changes', { location: 'Cellar', time: '19:00' });
    expect((await titled('Weekly-x')).map(({ location, date }) => location + date.slice(10))).toEqual([
      'RoofT19:00',
      'CellarT19:00',
      'CellarT19:00',
    ]);
    expect((await group.api.read(series.links.self)).repeat).toBe(repeat);
    await (await admin.open(`/manage/series/${series.id}`)).follow('end the series');
    expect(admin.text).toMatch(/3 coming dates.*1 person will get a mail/);
    await admin.press('End the series');
    expect((await titled('Weekly-x')).map(({ status }) => status)).toEqual(['cancelled', 'cancelled']);
  });
});

describe('running an event', () => {
  it('cancels with a reason, schedules again and deletes, each after saying whom it mails', async () => {
    const event = await group.meetup({}, { joiners: ['ann', 'bob'] });
    await admin.open(event.page);
    expect((await admin.follow('Cancel')).text).toContain('2 people will get a mail');
    await admin.press('Cancel the event', { statusNote: 'Snow' });
    expect(await shown()).toMatchObject({ status: 'cancelled', statusNote: 'Snow' });
    expect((await admin.follow('Schedule again')).text).toContain('2 people will get a mail');
    await admin.press('Schedule it again');
    expect(await shown()).toMatchObject({ status: 'scheduled', statusNote: null });
    expect((await admin.follow('Delete')).text).toContain('2 people will get a mail');
    await admin.press('Delete the event');
    expect((await group.api.get(event.links.self)).status).toBe(404);
  });

  it('writes to members once, and announces to followers once', async () => {
    const event = await group.meetup({ title: 'Loud' }, { joiners: ['listener'] });
    await (await group.person('follower')).api.patch('/api/me', { following: true });
    await admin.open(`${event.page}/message`);
    expect((await admin.press('Send', { text: 'Bring a laptop' })).problems).toHaveProperty('subject');
    const message = admin.submission('Send', { subject: 'Laptops' });
    await admin.open(...message);
    await admin.open(...message);
    expect((await admin.follow('Announce')).text).toContain('1 follower will get a mail');
    await admin.press('Announce', { text: 'Do come' });
    expect((await admin.follow('Announce')).textsOf('main button')).toEqual([]);
    await group.settle();
    expect(group.mail.to('listener').filter(({ text }) => text?.includes('Bring a laptop'))).toHaveLength(1);
    expect(group.mail.to('follower').map(({ text }) => text)).toEqual([expect.stringContaining('Do come')]);
  });

  it('finds a name at the door, shows answers, ticks in and gives the sheet', async () => {
    const event = await group.meetup({ capacity: 1 }, { joiners: ['zoe', 'yan'], signup: SIGNUP });
    const zoe = await group.person('zoe');
    await zoe.api.patch('/api/me', { username: 'Zoë' });
    await zoe.api.post(event.links.members, { answers: { diet: 'vegan', rules: true } });
    await admin.open(`${event.page}/door?q=ZOE`);
    expect(admin.text).toMatch(/Zoë.*What do you eat\? vegan/);
    expect(admin.text).not.toContain('yan');
    expect((await admin.press('Tick in Zoë')).text).toContain('1 arrived · 1 with a seat · 1 waiting');
    const { text, headers } = await admin.request(`${event.page}/door.csv`);
    expect([text, headers['cache-control']]).toEqual([
      await admin.api.read(`${event.links.members}.csv`),
      'private, no-store',
    ]);
    expect((await admin.press('Here: undo for Zoë')).text).toContain('0 arrived');
  });

  it('removes a member, makes an organiser and hands over', async () => {
    const event = await group.meetup({ capacity: 1 }, { joiners: ['out', 'helper'] });
    const roles = async () =>
      (await admin.api.read(event.links.members)).map(({ username, role }) => `${username} ${role}`);
    expect((await (await admin.open(`${event.page}/door`)).follow('Remove')).text).toMatch(
      /Remove out\?.*2 people/,
    );
    await admin.press('Remove');
    await (await admin.follow('Make an organiser')).press('Make an organiser');
    expect(await roles()).toEqual(['admin owner', 'helper organiser']);
    const helper = await (await group.person('helper')).open('/manage');
    expect(helper.text).toContain('0 of 1 going');
    expect((await helper.follow('Door list')).status).toBe(200);
    expect((await helper.open(`${event.page}/delete`, {})).status).toBe(403);
    await (await admin.follow('Hand the event over')).press('Hand over');
    expect(await roles()).toEqual(['helper owner', 'admin organiser']);
  });
});

describe('an admin', () => {
  it('finds, trusts, suspends and erases a person', async () => {
    const person = await group.person('newcomer');
    const find = () => admin.open('/manage/people?q=newcomer');
    await (await find()).press('Trust');
    expect((await person.open('/manage/new')).status).toBe(200);
    await group.meetup({ capacity: 1 }, { joiners: ['newcomer', 'next'] });
    expect((await (await find()).follow('Suspend')).text).toContain(
      '1 upcoming event. 1 person will be mailed',
    );
    await admin.press('Suspend');
    expect((await person.open('/manage')).status).toBe(403);
    await (await find()).press('Lift the suspension');
    await (await (await find()).follow('Erase')).press('Erase');
    expect((await find()).text).toContain('Nobody matches');
    expect((await person.open('/me')).path).toContain('/sign-in');
  });

  it('follows a calendar, sees how its fetch went, and stops', async () => {
    const { url } = await startServer((_request, response) => response.writeHead(404).end());
    await admin.open('/manage/calendars');
    expect((await admin.press('Follow', { url: 'nonsense' })).problems).toHaveProperty('url');
    await admin.press('Follow', { url, tags: 'Friends' });
    expect((await admin.press('Fetch now')).text).toMatch(/Failed.*404/);
    await (await admin.follow('Stop following')).press('Stop following');
    expect(await admin.api.read('/api/sources')).toEqual([]);
  });
});

it('refuses every page and form of organisers to a member, and sends a visitor to sign in', async () => {
  const event = await group.meetup({}, { joiners: ['nosy', 'other'] });
  const [nosy, other] = [await group.person('nosy'), await group.person('other')];
  const { body: series } = await admin.api.post('/api/series', { ...MEETUP, repeat: 'FREQ=WEEKLY;COUNT=1' });
  const withForms = [
    ...['edit', 'cancel', 'schedule', 'delete', 'message', 'announce'].map(
      (action) => `${event.page}/${action}`,
    ),
    ...['remove', 'promote', 'demote', 'hand-over'].map(
      (action) => `${event.page}/members/${other.id}/${action}`,
    ),
    ...['new', 'calendars', `series/${series.id}`, `series/${series.id}/delete`].map(
      (path) => `/manage/${path}`,
    ),
    ...['suspend', 'erase'].map((action) => `/manage/people/${other.id}/${action}`),
  ];
  const pages = [
    ...withForms,
    `${event.page}/door`,
    `${event.page}/door.csv`,
    '/manage/people',
    `/manage/people/${other.id}/data`,
  ];
  const forms = [
    ...withForms,
    `${event.page}/members/${other.id}/arrival`,
    `/manage/people/${nosy.id}/standing`,
  ];
  for (const path of pages) {
    expect([path, (await nosy.open(path)).status]).toEqual([path, 403]);
    expect((await group.visitor().open(path)).path).toBe(`/sign-in?next=${encodeURIComponent(path)}`);
  }
  for (const path of forms)
    expect([path, (await nosy.open(path, { standing: 'trusted' })).status]).toEqual([path, 403]);
  const { body: draft } = await admin.api.post('/api/drafts', { title: 'Secret' });
  expect((await nosy.open(`/manage/drafts/${draft.id}/preview`)).status).toBe(404);
});
