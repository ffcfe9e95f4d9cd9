import { type Group, MEETUP, startGroup } from './group';

let group: Group;
beforeAll(async () => {
  group = await startGroup();
});

it('leads from the address of a refused form to its event', async () => {
  const event = await group.meetup();
  const refused = await (await group.visitor().open(event.page)).press('Join');
  expect([refused.status, refused.path]).toEqual([400, `${event.page}/join`]);
  expect(await group.visitor().open(refused.path)).toMatchObject({ status: 200, path: event.page });
});

it.each([
  ['/e/1.', 400],
  ['/follow', 405],
])('says that %s may be mistyped, because a reload would not help', async (path, status) => {
  expect(await group.visitor().open(path)).toMatchObject({ status });
  expect((await group.visitor().open(path)).text).toContain('may be mistyped');
});

it('leads an organiser who may not create events to those that they manage', async () => {
  const event = await group.meetup({}, { joiners: ['helper'] });
  const helper = await group.person('helper');
  expect((await helper.open('/me')).html).not.toContain('/manage');
  await group.admin.open(`${event.page}/members/${helper.id}/promote`, {});
  expect((await (await helper.open('/me')).follow('Manage')).text).toContain(MEETUP.title);
});

it('shows a rule with a count in words, and lets a last day replace the count', async () => {
  const { admin } = group;
  const repeat = 'FREQ=WEEKLY;INTERVAL=2;COUNT=4';
  const { body: series } = await admin.api.post('/api/series', { ...MEETUP, repeat });
  await admin.open(`/manage/series/${series.id}`);
  expect(admin.textsOf('[name=repeat] [selected]')).toEqual(['Every other Tuesday, 4 times']);
  await admin.press('Save changes', { repeatUntil: '2131-02-01' });
  expect((await group.api.read(series.links.self)).repeat).toBe('FREQ=WEEKLY;INTERVAL=2;UNTIL=21310201');
});
