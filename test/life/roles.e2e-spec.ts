import { parse } from 'csv-parse/sync';
import { badFieldsOf, EVENT } from '../support/client';
import { Community, statusOf } from './community';

const town = new Community();
beforeAll(() => town.start());

it('frees the seat of an organiser, who as a member again joins the end of the line', async () => {
  const { owner, members, links, pathOf } = await town.gathering({ capacity: 1 }, 3);
  expect(await owner.patch(pathOf(members[0]), { role: 'organiser' })).toMatchObject({
    status: 200,
    body: { id: members[0].id, role: 'organiser', status: 'going', position: null },
  });
  expect(await owner.read(pathOf(members[1]))).toMatchObject({ status: 'going' });
  expect(await owner.read(links.self)).toMatchObject({ going: 1, waitlisted: 1 });

  const { body } = await owner.patch(pathOf(members[0]), { role: 'member' });
  expect(body).toMatchObject({ role: 'member', status: 'waitlisted', position: 2 });
  expect(await owner.read(pathOf(members[0]))).toEqual(body);
});

it('leaves a member’s place alone when they are sent back as they are', async () => {
  const { owner, members, pathOf } = await town.gathering({ capacity: 1 }, 2);
  const seated = await owner.read(pathOf(members[0]));
  expect((await owner.patch(pathOf(members[0]), seated)).body).toEqual(seated);
});

it('lets an organiser do what the owner may, but for deleting, changing roles and removing an organiser', async () => {
  const { owner, members, links, pathOf } = await town.gathering({}, 3);
  const [organiser, other, member] = members;
  for (const person of [organiser, other]) await owner.patch(pathOf(person), { role: 'organiser' });
  const { body: tag } = await owner.post('/api/tags', { name: 'Helped' });

  expect((await organiser.read(pathOf(member))).email).toBe(`${member.name}@example.com`);
  expect([
    await statusOf(organiser.put(links.self, EVENT)),
    await statusOf(organiser.patch(links.self, { status: 'cancelled' })),
    await statusOf(organiser.put(`${links.tags}/${tag.id}`)),
    await statusOf(organiser.delete(`${links.tags}/${tag.id}`)),
    await statusOf(organiser.get(`${links.members}.csv`)),
  ]).toEqual([200, 200, 204, 204, 200]);
  expect([
    await statusOf(organiser.delete(links.self)),
    await statusOf(organiser.patch(pathOf(member), { role: 'organiser' })),
    await statusOf(organiser.patch(pathOf(organiser), { role: 'owner' })),
    await statusOf(organiser.delete(pathOf(other))),
    await statusOf(organiser.delete(pathOf(owner))),
    await statusOf(organiser.patch((await owner.createEvent()).links.self, {})),
  ]).toEqual([403, 403, 403, 403, 409, 403]);
  expect([
    await statusOf(organiser.delete(pathOf(member))),
    await statusOf(owner.delete(pathOf(other))),
    await statusOf(organiser.delete(links.members)),
    await statusOf(organiser.patch(links.self, {})),
  ]).toEqual([204, 204, 204, 403]);
});

it('hands an event over, and makes the former owner an organiser', async () => {
  const { owner, members, links, pathOf } = await town.gathering({ capacity: 1 }, 2);
  const [heir, waiting] = members;
  expect((await owner.patch(pathOf(heir), { role: 'owner' })).body).toMatchObject({ role: 'owner' });
  expect(await heir.read(links.members)).toMatchObject([
    { id: heir.id, role: 'owner' },
    { id: waiting.id, role: 'member', status: 'going' },
    { id: owner.id, role: 'organiser' },
  ]);
  expect(await heir.read(links.self)).toMatchObject({ going: 1, waitlisted: 0 });
  expect([await statusOf(owner.delete(links.self)), await statusOf(heir.delete(links.self))]).toEqual([
    403, 204,
  ]);
});

it.each(['erased', 'suspended'])('lets an admin hand over the event of an owner who is %s', async (fate) => {
  const { owner, members, links, pathOf } = await town.gathering({}, 1);
  await (fate === 'erased' ? owner.delete('/api/me') : town.setStanding(owner, 'suspended'));
  await town.admin.patch(pathOf(members[0]), { role: 'owner' });
  expect(await members[0].read(links.members)).toMatchObject([{ id: members[0].id, role: 'owner' }]);
});

it('refuses the owner’s own role, a stranger’s, and a role that there is not', async () => {
  const { owner, members, links, pathOf } = await town.gathering({}, 1);
  const before = await owner.read(links.members);
  for (const manager of [owner, town.admin])
    expect(await statusOf(manager.patch(pathOf(owner), { role: 'member' }))).toBe(409);
  expect(await statusOf(owner.patch(pathOf(await town.person()), { role: 'organiser' }))).toBe(404);
  for (const body of [{}, { role: 'organizer' }, { role: null }, { role: ['owner'] }])
    expect(badFieldsOf(await owner.patch(pathOf(members[0]), body))).toEqual(['Role']);
  expect(await owner.read(links.members)).toEqual(before);
});

it('gives a list for the door, in which a name cannot be a formula', async () => {
  const { owner, members, links } = await town.gathering({ capacity: 1 }, 1);
  const trickster = await town.person('trickster', { name: '=1+1, "Zoë"', email: undefined });
  await trickster.post(links.members);
  const { text, headers } = await owner.get(`${links.members}.csv`);
  expect(headers['content-type']).toBe('text/csv; charset=utf-8');
  expect(parse(text, { bom: true })).toEqual([
    ['username', 'email', 'role', 'status', 'position', 'arrivedAt'],
    [owner.name, `${owner.name}@example.com`, 'owner', 'going', '', ''],
    [members[0].name, `${members[0].name}@example.com`, 'member', 'going', '', ''],
    [`'=1+1, "Zoë"`, '', 'member', 'waitlisted', '1', ''],
  ]);
});
