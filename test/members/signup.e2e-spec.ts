import { Injectable, Module } from '@nestjs/common';
import { AppModule } from '../../src/app.module';
import { MembersService } from '../../src/members/members.service';
import { DuringNoteChange } from '../../src/members/signup/note-change.decorator';
import { SignupsService } from '../../src/members/signup/signups.service';
import { Community, statusOf } from '../life/community';
import { badFieldsOf } from '../support/client';

const NOTE = 'Join at https://meet.example.org/rust,\nor ring the side bell 🔔';
const DIET = { name: 'diet', label: 'What do you eat?', type: 'choice', options: ['anything', 'vegan'] };
const RULES = { name: 'rules', label: 'I accept the code of conduct', type: 'consent', required: true };
const HOPES = { name: 'hopes', label: 'What do you hope to learn?', type: 'text' };
const SIGNUP = { note: NOTE, questions: [DIET, RULES, HOPES] };
const NONE = { note: null, questions: [] };
const COMING = { date: '2099-01-01' };

const noteChanges: number[][] = [];

@Injectable()
class NoteWatcher {
  @DuringNoteChange()
  remember(eventIds: number[]) {
    noteChanges.push(eventIds);
  }
}

@Module({ imports: [AppModule], providers: [NoteWatcher] })
class Root {}

let town: Community;
beforeAll(async () => {
  town = await new Community().start({}, Root);
});
beforeEach(() => void noteChanges.splice(0));

async function gathering(fields = {}, size = 0, signup: object = SIGNUP) {
  const made = await town.gathering({ ...COMING, ...fields }, size);
  const path = `${made.links.self}/signup`;
  expect(await statusOf(made.owner.put(path, signup))).toBe(200);
  return { ...made, path };
}

async function series() {
  const owner = await town.person('owner');
  const fields = { title: 'Weekly Rust evening', description: '', ...COMING, repeat: 'FREQ=WEEKLY;COUNT=3' };
  const { links } = (await owner.post('/api/series', fields)).body;
  const path = `${links.self}/signup`;
  expect(await owner.put(path, SIGNUP)).toMatchObject({ status: 200, body: SIGNUP });
  const dates = await town.api.read(`${links.self}/events`);
  return { owner, links, path, dates, paths: dates.map((date) => `${date.links.self}/signup`) };
}

describe("an event's signup", () => {
  it('is stored as sent, replaced and removed, and is no change to the event', async () => {
    const { owner, links } = await town.gathering(COMING);
    const path = `${links.self}/signup`;
    const publicState = async () => [
      (await owner.get(links.self)).headers.etag,
      await owner.read('/api/changes'),
    ];
    const before = await publicState();
    expect(await owner.read(path)).toEqual(NONE);
    expect((await owner.put(path, SIGNUP)).body).toEqual(SIGNUP);
    expect(await owner.read(path)).toEqual(SIGNUP);
    await owner.put(path, { note: '', questions: [{ ...HOPES, options: null, required: null }] });
    expect(await owner.read(path)).toEqual({ note: null, questions: [HOPES] });
    expect(await statusOf(owner.delete(path))).toBe(204);
    expect(await owner.read(path)).toEqual(NONE);
    expect(await publicState()).toEqual(before);
    expect(await statusOf(town.api.get('/api/events/999999/signup'))).toBe(404);
  });

  it('refuses bad input by name, and stores nothing', async () => {
    const { owner, path } = await gathering();
    const many = (count) => Array.from({ length: count }, (_, index) => ({ ...HOPES, name: `q${index}` }));
    const cases: [object, string][] = [
      [{ note: 'x'.repeat(2001) }, 'Note'],
      [{ note: 'a\0b' }, 'Note'],
      [{ notes: 'x' }, 'notes'],
      [{ questions: many(11) }, 'Questions'],
      [{ questions: DIET }, 'Questions'],
      [{ questions: [[DIET]] }, 'Questions'],
      [{ questions: [null] }, 'Questions'],
      [{ questions: [DIET, { ...HOPES, name: 'Diet' }] }, 'Questions'],
      [{ questions: [{ ...HOPES, name: '__proto__' }] }, 'Questions.0.name'],
      [{ questions: [{ ...HOPES, label: ' ' }] }, 'Questions.0.label'],
      [{ questions: [DIET, { ...HOPES, type: 'number' }] }, 'Questions.1.type'],
      [{ questions: [{ ...HOPES, options: ['a'] }] }, 'Questions.0.options'],
      [{ questions: [{ ...HOPES, type: 'choice' }] }, 'Questions.0.options'],
      [{ questions: [{ ...DIET, options: ['a', 'a '] }] }, 'Questions.0.options'],
      [{ questions: [{ ...DIET, options: [1] }] }, 'Questions.0.options'],
      [{ questions: [{ ...HOPES, required: 'yes' }] }, 'Questions.0.required'],
      [{ questions: [{ ...HOPES, hint: 'x' }] }, 'Questions.0.hint'],
    ];
    for (const [body, field] of cases)
      expect([body, badFieldsOf(await owner.put(path, body))]).toEqual([body, [field]]);
    expect(await owner.read(path)).toEqual(SIGNUP);
    expect(await statusOf(owner.put(path, { note: '🔔'.repeat(2000), questions: many(10) }))).toBe(200);
  });

  it('shows its note to managers, and to those with a seat while the event lies ahead', async () => {
    const { owner, members, event, links, path, pathOf } = await gathering({ capacity: 1 }, 3);
    const [seated, waiting, organiser] = members;
    await owner.patch(pathOf(organiser), { role: 'organiser' });
    const readers = [town.api, await town.person(), waiting, seated, organiser, owner, town.admin];
    const notes = () => Promise.all(readers.map(async (reader) => (await reader.read(path)).note));
    const noteForMail = ({ id }) => town.api.app.get(SignupsService).noteFor(event.id, id);
    const managersOnly = [null, null, null, null, NOTE, NOTE, NOTE];

    expect(await notes()).toEqual([null, null, null, NOTE, NOTE, NOTE, NOTE]);
    expect([await noteForMail(seated), await noteForMail(waiting)]).toEqual([NOTE, null]);
    expect((await seated.get(path)).headers['cache-control']).toBe('private, no-store');
    expect((await town.api.read(path)).questions).toEqual(SIGNUP.questions);
    await seated.delete(links.members);
    expect(await notes()).toEqual([null, null, NOTE, null, NOTE, NOTE, NOTE]);
    await owner.patch(links.self, { status: 'cancelled' });
    expect(await notes()).toEqual(managersOnly);
    await owner.patch(links.self, { status: 'scheduled', date: '2020-01-01' });
    expect(await notes()).toEqual(managersOnly);
    expect(await noteForMail(waiting)).toBeNull();
  });

  it('reports a new note, unless it is the same, empty, or of a cancelled event', async () => {
    const { owner, event, links, path } = await gathering({}, 1);
    await owner.put(path, { note: NOTE });
    await owner.put(path, {});
    await owner.patch(links.self, { status: 'cancelled' });
    await owner.put(path, { note: 'Room 2' });
    expect(noteChanges).toEqual([[event.id]]);
  });
});

describe("a series' signup", () => {
  it('applies to each date that has none of its own, and shows its note to managers only', async () => {
    const { owner, path, dates, paths } = await series();
    const member = await town.person();
    expect(badFieldsOf(await member.post(dates[0].links.members))).toEqual(['Answers.rules']);
    for (const { links } of dates) await member.post(links.members, { answers: { rules: true } });
    expect(await member.read(paths[0])).toEqual(SIGNUP);
    expect(await member.read(path)).toEqual({ ...SIGNUP, note: null });
    expect(await owner.read(path)).toEqual(SIGNUP);

    await owner.put(paths[1], {});
    await owner.put(path, { note: 'Room 2' });
    expect(await member.read(paths[1])).toEqual(NONE);
    await owner.delete(paths[1]);
    expect((await member.read(paths[1])).note).toBe('Room 2');
    expect(noteChanges).toEqual([[dates[0].id, dates[2].id], [dates[1].id]]);
    await owner.delete(path);
    expect(await member.read(paths[0])).toEqual(NONE);
  });

  it('stays with a date that is handed over, and goes with the series', async () => {
    const { owner, links, path, dates, paths } = await series();
    const heir = await town.person();
    await heir.post(dates[0].links.members, { answers: { rules: true } });
    await owner.patch(`${dates[0].links.members}/${heir.id}`, { role: 'owner' });
    const [{ series_id: seriesId }] = await town.site.sql('SELECT MAX(series_id) AS series_id FROM signups');
    expect(await statusOf(owner.delete(links.self))).toBe(204);
    expect(await heir.read(paths[0])).toEqual(SIGNUP);
    expect(await statusOf(owner.get(path))).toBe(404);
    expect(await town.site.sql(`SELECT id FROM signups WHERE series_id = ${seriesId}`)).toEqual([]);
  });

  it('stays with the dates that outlast the series, and replaces none of their own', async () => {
    const { owner, links, dates, paths } = await series();
    const joiner = await town.person();
    for (const date of dates) await joiner.post(date.links.members, { answers: { rules: true } });
    await owner.put(paths[1], { note: 'Its own' });
    expect(await statusOf(owner.delete(links.self))).toBe(204);
    await owner.patch(dates[0].links.self, { status: 'scheduled' });
    expect(await joiner.read(paths[0])).toEqual(SIGNUP);
    expect(await owner.read(paths[1])).toEqual({ note: 'Its own', questions: [] });
  });
});

describe('answers', () => {
  it('get 400 with the question named, and take no seat', async () => {
    const { links } = await gathering();
    const joiner = await town.person();
    const cases: [unknown, string[]][] = [
      [undefined, ['Answers.rules']],
      [{ rules: false }, ['Answers.rules']],
      [{ rules: 'true', diet: 'fish' }, ['Answers.diet', 'Answers.rules']],
      [{ rules: true, hopes: 'x'.repeat(501) }, ['Answers.hopes']],
      [{ rules: true, hopes: 5 }, ['Answers.hopes']],
      [{ rules: true, hopes: 'a\0b' }, ['Answers.hopes']],
      [{ rules: true, constructor: 'x' }, ['Answers.constructor']],
      [[true], ['Answers']],
    ];
    for (const [answers, fields] of cases)
      expect([answers, badFieldsOf(await joiner.post(links.members, { answers }))]).toEqual([
        answers,
        fields,
      ]);
    expect(await town.api.read(links.self)).toMatchObject({ going: 0, waitlisted: 0 });
  });

  it('are replaced by joining again, which keeps the place', async () => {
    const { links } = await gathering({ capacity: 1 }, 1);
    const [first, second] = [await town.person(), await town.person()];
    const answers = { diet: 'vegan', rules: true };
    const joined = await first.post(links.members, { Answers: { ...answers, hopes: ' ' }, role: 'owner' });
    expect([joined.status, joined.body.role, joined.body.answers]).toEqual([201, 'member', answers]);
    await second.post(links.members, { answers });
    expect(await first.post(links.members)).toMatchObject({ status: 200, body: { answers } });
    expect(await statusOf(first.post(links.members, { answers: {} }))).toBe(400);

    const replaced = { rules: true, hopes: 'Lifetimes 🦀' };
    const again = await first.post(links.members, { answers: replaced });
    expect([again.status, again.body.position, again.body.answers]).toEqual([200, 1, replaced]);
    expect(await first.read(`${links.members}/me`)).toEqual(again.body);
  });

  it('are seen by their member and by managers, outlast questions and roles, and go with the member', async () => {
    const { owner, members, event, links, path, pathOf } = await gathering({}, 1);
    const [leaver, eraser] = [await town.person(), await town.person()];
    const answers = { rules: true, hopes: 'secret hopes' };
    for (const person of [leaver, eraser]) await person.post(links.members, { answers });
    expect((await members[0].get(links.members)).text).not.toContain('secret');
    expect(await members[0].read(pathOf(leaver))).not.toHaveProperty('answers');
    expect((await eraser.get('/api/me/data')).text).toContain('secret hopes');
    expect((await owner.read('/api/me/data')).signups).toEqual([
      { eventId: event.id, seriesId: null, ...SIGNUP },
    ]);

    await owner.delete(path);
    await owner.patch(pathOf(leaver), { role: 'organiser' });
    expect((await owner.read(links.members)).map((member) => member.answers)).toEqual([
      {},
      {},
      answers,
      answers,
    ]);
    await leaver.delete(links.members);
    await eraser.delete('/api/me');
    expect((await leaver.post(links.members)).body.answers).toEqual({});
    expect(await town.site.sql("SELECT id FROM memberships WHERE answers LIKE '%secret%'")).toEqual([]);
  });
});

describe('the door', () => {
  it('ticks members in, with a seat or without, and undoes that', async () => {
    const { owner, members, pathOf } = await town.gathering({ capacity: 1 }, 2);
    const [seated, waiting] = members;
    expect((await seated.read(pathOf(seated))).arrivedAt).toBeNull();
    for (const member of members) expect(await statusOf(owner.put(`${pathOf(member)}/arrival`))).toBe(204);
    const { arrivedAt, status } = await waiting.read(pathOf(waiting));
    expect([Date.now() - Date.parse(arrivedAt) < 60_000, status]).toEqual([true, 'waitlisted']);
    await owner.put(`${pathOf(waiting)}/arrival`);
    await owner.patch(pathOf(waiting), { role: 'organiser' });
    expect((await owner.read(pathOf(waiting))).arrivedAt).toBe(arrivedAt);
    expect(await seated.read(pathOf(waiting))).not.toHaveProperty('arrivedAt');

    expect(await statusOf(seated.delete(`${pathOf(seated)}/arrival`))).toBe(403);
    expect(await statusOf(waiting.delete(`${pathOf(seated)}/arrival`))).toBe(204);
    expect((await owner.read(pathOf(seated))).arrivedAt).toBeNull();
    expect(await statusOf(owner.put(`${pathOf(town.admin)}/arrival`))).toBe(404);
    expect(await statusOf(owner.put(`${pathOf(owner)}/arrival`))).toBe(409);
  });

  it('lists arrivals and answers, also those to a question that was removed', async () => {
    const awkward = ['role', 'constructor'].map((name) => ({ ...HOPES, name }));
    const { owner, links, path, pathOf } = await gathering({}, 0, { questions: [DIET, RULES, ...awkward] });
    const guest = await town.person();
    await guest.post(links.members, { answers: { diet: 'vegan', rules: true, role: '=1+1, "lead"' } });
    await owner.put(`${pathOf(guest)}/arrival`);
    await owner.put(path, { questions: [RULES, ...awkward] });
    const { arrivedAt } = await owner.read(pathOf(guest));
    expect((await owner.get(`${links.members}.csv`)).text.split('\r\n')).toEqual([
      '\uFEFFusername,email,role,status,position,arrivedAt,rules,answers.role,constructor,diet',
      `${owner.name},${owner.name}@example.com,owner,going,,,,,,`,
      `${guest.name},${guest.name}@example.com,member,going,,${arrivedAt},true,"'=1+1, ""lead""",,vegan`,
      '',
    ]);
  });
});

describe('GET /api/events/{id}/me', () => {
  it('gives the caller as a member, and whether they manage the event', async () => {
    const { owner, members, links } = await town.gathering(COMING, 1);
    const path = `${links.self}/me`;
    const outsider = { membership: null, mayManage: false, joining: 'open', opensAt: null };
    expect(await town.api.read(path)).toEqual(outsider);
    expect(await (await town.person()).read(path)).toEqual(outsider);
    expect(await town.admin.read(path)).toEqual({ ...outsider, mayManage: true });
    expect(await owner.read(path)).toMatchObject({ membership: { role: 'owner' }, mayManage: true });
    const membership = await members[0].read(`${links.members}/me`);
    expect(await members[0].get(path)).toMatchObject({
      body: { ...outsider, membership },
      headers: { 'cache-control': 'private, no-store' },
    });
    expect(await statusOf(town.api.get('/api/events/999999/me'))).toBe(404);
  });

  it.each([
    [{ joinFrom: '2098-07-01T12:00', timeZone: 'Europe/Vienna' }, 'notYet', '2098-07-01T10:00:00.000Z'],
    [{ joinUntil: '2020-01-01' }, 'closed', null],
    [{ date: '2020-01-01', joinUntil: 'start' }, 'over', null],
    [{ date: '2020-01-01', status: 'cancelled' }, 'cancelled', null],
  ])('says of %j that joining is %s', async (fields, joining, opensAt) => {
    const { links } = await town.admin.createEvent({ ...COMING, ...fields });
    expect(await town.api.read(`${links.self}/me`)).toMatchObject({ joining, opensAt });
  });
});

it('tells an outsider nothing of who has joined, with any method', async () => {
  const { members, pathOf } = await town.gathering({}, 1);
  const [outsider, absent] = [await town.person(), await town.person()];
  const statusesOf = (caller, path) =>
    Promise.all(
      [
        caller.get(path),
        caller.send('HEAD', path),
        caller.patch(path, { role: 'organiser' }),
        caller.delete(path),
        caller.put(`${path}/arrival`),
        caller.delete(`${path}/arrival`),
      ].map(statusOf),
    );
  for (const person of [members[0], absent])
    expect(await statusesOf(outsider, pathOf(person))).toEqual([403, 403, 403, 403, 403, 403]);
  expect(await statusesOf(outsider, pathOf(outsider))).toEqual([404, 404, 404, 404, 403, 403]);
  expect(await statusesOf(members[0], pathOf(absent))).toEqual([404, 404, 404, 404, 403, 403]);
});

it('gives up one membership by its id, and no later one', async () => {
  const { owner, members, event, links, pathOf } = await town.gathering({}, 1);
  const service = town.api.app.get(MembersService);
  const idNow = async () => (await service.membershipIdOf(event.id, members[0].id)) as number;
  const first = await idNow();
  await service.giveUp(first);
  expect((await owner.read(links.self)).going).toBe(0);
  await members[0].post(links.members);
  const second = await idNow();
  await owner.patch(pathOf(members[0]), { role: 'organiser' });
  for (const ended of [first, second])
    await expect(service.giveUp(ended)).rejects.toMatchObject({ status: 404 });
  expect(await owner.read(links.members)).toHaveLength(2);
});
