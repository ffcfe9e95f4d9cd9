import { randomUUID } from 'node:crypto';
import { DataSource } from 'typeorm';
import { mailIdentityOf } from '../../src/auth/identity';
import { MAIL_ISSUER } from '../../src/auth/own-tokens';
import { PeopleService } from '../../src/auth/people.service';
import { tableNames } from '../../src/database/catalog';
import { OutgoingMail } from '../../src/mail/sending/outgoing-mail.entity';
import { SignInService } from '../../src/sign-in/sign-in.service';
import { type Community, MEETUP, startCommunity } from '../mail/community';
import { eventually } from '../support/waiting';

/** The name under which `GET /api/me/data` has a table's rows, where that is not the table's own name. */
const EXPORTED_AS = {
  event_messages: 'messages',
  followers: 'following',
  import_origins: 'imports',
  mail_preferences: 'mail',
  pending_changes: 'changes',
  people: 'person',
  personal_feeds: 'hasPersonalFeed',
  sign_in_codes: 'signIns',
};
const exportNameOf = (table: string) =>
  EXPORTED_AS[table] ?? table.replace(/_(\w)/g, (_all, letter) => letter.toUpperCase());

let community: Community;
beforeAll(async () => {
  community = await startCommunity({ SIGN_IN: 'email', WHO_MAY_CREATE: 'anyone' });
});

/** Someone who has used every feature. Their id and their texts occur nowhere else. */
async function busyPerson(id: number) {
  const { site, api, mail, owner, person, settle } = community;
  const email = `hush${id}@example.com`;
  const { identityDigest } = mailIdentityOf(email);
  await site.sql(`INSERT INTO people (id, identity_digest) VALUES (${id}, '${identityDigest}')`);
  const client = await person(email, { email, name: `hush${id}`, issuer: MAIL_ISSUER });
  const [own, other] = [await client.createEvent(MEETUP), await owner.createEvent(MEETUP)];
  await owner.put(`${other.links.self}/signup`, {
    questions: [{ name: 'diet', label: 'Food?', type: 'text' }],
  });
  const steps = [
    await client.post('/api/events', MEETUP, { 'idempotency-key': 'once' }),
    await client.post('/api/series', { ...MEETUP, repeat: 'FREQ=WEEKLY;COUNT=1' }),
    await client.import(`uid,title,date\n${randomUUID()},Imported ${randomUUID()},2131-01-16`, 'text/csv'),
    await client.post('/api/drafts', { description: `hush${id} draft` }),
    await client.post(`${own.links.self}/messages`, { subject: 'Hello', text: 'Bring a laptop.' }),
    await client.post(other.links.members, { answers: { diet: `hush${id} answer` } }),
    await client.post('/api/me/calendar'),
    await client.patch('/api/me', { following: true }),
  ];
  expect(steps.filter(({ status }) => status >= 300)).toEqual([]);
  await settle();
  const intent = { name: `hush${id} intent` };
  await mail.next(email, () => api.app.get(SignInService).request({ email, client: '192.0.2.1', intent }));
  return { client, traces: new RegExp(`\\b${id}\\b|hush${id}|${identityDigest}`) };
}

/** Reads the database itself, so that it also finds a table or a JSON text that has no foreign key. */
async function tablesWith(traces: RegExp) {
  const { api, site } = community;
  await api.read('/api/changes');
  const found: string[] = [];
  for (const table of await tableNames(api.app.get(DataSource).manager))
    if (traces.test(JSON.stringify(await site.sql(`SELECT * FROM ${table}`)))) found.push(table);
  return found.sort();
}

it('exports every table that refers to a person', async () => {
  const { client, traces } = await busyPerson(777_001);
  const data = await client.read('/api/me/data');
  const used = await tablesWith(traces);
  expect(used).toEqual(
    expect.arrayContaining([
      ...['changes', 'drafts', 'event_messages', 'events', 'followers', 'idempotency_keys', 'import_origins'],
      ...['mail_preferences', 'memberships', 'outbox', 'people', 'personal_feeds', 'series'],
    ]),
  );
  const isEmpty = (value: unknown) => !value || (Array.isArray(value) && value.length === 0);
  expect(used.filter((table) => isEmpty(data[exportNameOf(table)]))).toEqual([]);
  for (const text of ['draft', 'answer', 'intent'])
    expect(JSON.stringify(data)).toContain(`hush777001 ${text}`);

  // A new module's table is empty here, but it must have an @OnExport() too.
  const declared = community.api.app
    .get(DataSource)
    .entityMetadatas.filter(
      ({ foreignKeys, columns }) =>
        foreignKeys.some(({ referencedTablePath }) => referencedTablePath === 'people') ||
        columns.some(({ databaseName }) => /(person|owner|actor|author)_id$/.test(databaseName)),
    )
    .map(({ tableName }) => tableName);
  expect(declared).toContain('memberships');
  expect(declared.filter((table) => !(exportNameOf(table) in data))).toEqual([]);
});

it('prepares an export for one person while another asks for many', async () => {
  const { api, person } = community;
  const [ann, ben] = [await person('ann'), await person('ben')];
  const { id } = await ann.read('/api/me');
  let release = () => undefined as void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const outbox = api.app.get(DataSource).getRepository(OutgoingMail);
  const find = outbox.find.bind(outbox);
  const slow = jest.spyOn(outbox, 'find').mockImplementation(async (options) => {
    if ((options?.where as { personId?: number })?.personId === id) await released;
    return find(options);
  });
  const arrivals = jest.spyOn(api.app.get(PeopleService), 'dataOf');
  const many = [1, 2, 3].map(() => ann.get('/api/me/data'));
  await eventually(() => arrivals.mock.calls[2] && slow.mock.calls[0]);
  const other = await ben.get('/api/me/data').finally(release);
  expect([other, ...(await Promise.all(many))].map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  slow.mockRestore();
});

it.each([
  ['ordinary', 777_100, []],
  ['suspended', 777_200, ['events', 'people', 'series']],
])('erases a person who is %s from every table, and nobody else', async (standing, id, kept) => {
  const { site, person, settle } = community;
  const [{ client, traces }, neighbour] = [await busyPerson(id), await busyPerson(id + 50)];
  const [tablesBefore, signIns] = [
    await tablesWith(neighbour.traces),
    await site.sql('SELECT id FROM sign_in_codes'),
  ];
  await (await person('admin', { admin: true })).patch(`/api/people/${id}`, { standing });
  expect((await client.delete('/api/me')).status).toBe(204);
  await settle();

  expect(await tablesWith(traces)).toEqual(kept);
  expect(await tablesWith(new RegExp(`hush${id}`))).toEqual([]);
  expect(await site.sql('SELECT id FROM sign_in_codes')).toHaveLength(signIns.length - 1);
  expect(await tablesWith(neighbour.traces)).toEqual(tablesBefore);
});
