import { Injectable, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { AppModule } from '../../src/app.module';
import { Person } from '../../src/auth/person.entity';
import { FiltersPeople } from '../../src/people/people-filter.decorator';
import { statusOf } from '../life/community';
import { badFieldsOf, type Client, idsOf } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { skipAhead } from '../support/waiting';

@Injectable()
class NamesakeFilter {
  constructor(private readonly dataSource: DataSource) {}

  @FiltersPeople('isKim', 'Only those who are called Kim.')
  kims() {
    return this.dataSource
      .createQueryBuilder(Person, 'kim')
      .select('kim.id')
      .where('kim.name = :name', { name: 'Kim' });
  }
}

@Module({ imports: [AppModule], providers: [NamesakeFilter] })
class WithFilter {}

let site: Site;
let api: Service;
let admin: Client;
beforeAll(async () => {
  site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0' });
  api = await site.start({}, {}, WithFilter);
  admin = await signIn(api, 'admin', { admin: true });
});

async function person(user: string, claims = {}) {
  const client = await signIn(api, user, claims);
  return Object.assign(client, { id: (await client.read('/api/me')).id as number });
}
const found = async (query: string) => idsOf(await admin.read(`/api/people?${query}`));
const now = () => Math.floor(Date.now() / 1000);

describe('an admin', () => {
  it('finds people by words of their name or address, whatever the case and accents', async () => {
    const zoe = await person('z1', { name: 'Zoë Ångström', email: 'ZA@Find.example' });
    const odd = await person('z2', { name: '100% Zoe', email: 'other@find.example' });
    expect(await found('q=zoe')).toEqual([zoe.id, odd.id]);
    expect(await found(`q=${encodeURIComponent('ÅNGSTRÖM zoë')}`)).toEqual([zoe.id]);
    expect(await found('q=za@find')).toEqual([zoe.id]);
    expect(await found('q=%25')).toEqual([odd.id]);
    expect(await found('q=zoe&standing=trusted')).toEqual([]);
    expect(await found('q=')).toEqual(await found(''));
    expect(badFieldsOf(await admin.get('/api/people?q=a&q=b'))).toEqual(['q']);
  });

  it('pages and counts matches that lie far apart', async () => {
    const rows = Array.from({ length: 2100 }, (_, at) => `('crowd${at}', '${at % 1040 ? 'Hay' : 'Needle'}')`);
    await site.sql(`INSERT INTO people (identity_digest, name) VALUES ${rows.join()}`);
    expect((await admin.pages('/api/people?q=needle&limit=2')).map((page) => page.length)).toEqual([2, 1]);
    expect((await admin.get('/api/people?q=needle&limit=1&count=true')).headers['x-total-count']).toBe('3');
    await site.sql("DELETE FROM people WHERE identity_digest LIKE 'crowd%'");
  });

  it('uses the filters that modules add', async () => {
    const [kim, lee] = [
      await person('f1@filter', { name: 'Kim' }),
      await person('f2@filter', { name: 'Lee' }),
    ];
    expect(await found('isKim=true')).toEqual([kim.id]);
    expect(await found('isKim=false&q=filter')).toEqual([lee.id]);
    expect(await found('isKim=&q=filter')).toEqual([kim.id, lee.id]);
    expect((await admin.get('/api/people?isKim=true&count=true')).headers['x-total-count']).toBe('1');
    expect(badFieldsOf(await admin.get('/api/people?isKim=perhaps'))).toEqual(['isKim']);
  });

  it('sees one person, and the data that the person can download', async () => {
    const sam = await person('sam');
    await sam.createEvent();
    const shown = { id: sam.id, username: 'sam', email: 'sam@example.com', standing: 'ordinary' };
    expect(await admin.read(`/api/people/${sam.id}`)).toEqual(shown);
    expect(await admin.get(`/api/people/${sam.id}/data`)).toMatchObject({
      body: { ...(await sam.read('/api/me/data')), person: shown },
      headers: { 'cache-control': 'private, no-store' },
    });
  });

  it('erases a person and revokes their tokens, which frees their seat and keeps their events', async () => {
    const gone = await person('gone');
    const [own, joined] = [await gone.createEvent(), await admin.createEvent()];
    await gone.post(joined.links.members);
    expect(await statusOf(admin.delete(`/api/people/${gone.id}`))).toBe(204);
    expect(await statusOf(gone.get('/api/me'))).toBe(401);
    expect(await statusOf(admin.get(`/api/people/${gone.id}`))).toBe(404);
    expect((await api.read(joined.links.self)).going).toBe(0);
    expect(await statusOf(api.get(own.links.self))).toBe(200);
    expect(JSON.stringify(await site.sql('SELECT * FROM people'))).not.toContain('gone');
  });

  it('erases a suspended person without lifting the suspension', async () => {
    const spammer = await person('spammer');
    const path = `/api/people/${spammer.id}`;
    await admin.patch(path, { standing: 'suspended' });
    await admin.delete(path);
    expect(await admin.read(path)).toMatchObject({ email: null, standing: 'suspended' });
    expect(await statusOf(spammer.get('/api/me'))).toBe(401);
  });
});

it.each(['GET ', 'PATCH ', 'DELETE ', 'GET /data', 'DELETE /events', 'DELETE /tokens'])(
  'does not tell others who exists: %s',
  async (route) => {
    const [method, rest] = route.split(' ');
    const nosy = await person('nosy');
    const send = (client: Client, id: number) =>
      statusOf(
        client.send(
          method,
          `/api/people/${id}${rest}`,
          method === 'PATCH' ? { standing: 'trusted' } : undefined,
        ),
      );
    expect([await send(nosy, nosy.id), await send(nosy, 999_999), await send(admin, 999_999)]).toEqual([
      403, 403, 404,
    ]);
  },
);

describe('an older token', () => {
  const detailsOf = async (client: Client) => {
    const { username, email } = await client.read('/api/me');
    return [username, email];
  };

  it('brings back neither an older name nor an older address, and a newer one changes both', async () => {
    const issued = (secondsAgo: number, name: string) =>
      signIn(api, 'renamed', { name, email: `${name}@example.com`, issuedAt: now() - secondsAgo });
    const [first, second, third] = [
      await issued(30, 'first'),
      await issued(20, 'second'),
      await issued(10, 'third'),
    ];
    expect(await detailsOf(first)).toEqual(['first', 'first@example.com']);
    expect(await detailsOf(second)).toEqual(['second', 'second@example.com']);
    expect(await detailsOf(first)).toEqual(['second', 'second@example.com']);
    expect(await detailsOf(third)).toEqual(['third', 'third@example.com']);
  });

  it('is not outranked for ever by a token from a wrong clock', async () => {
    await person('clock', { name: 'Future', issuedAt: now() + 365 * 86_400 });
    expect(await detailsOf(await signIn(api, 'clock', { name: 'Present' }))).toEqual([
      'Present',
      'clock@example.com',
    ]);
  });
});

describe('one’s own', () => {
  const stored = async () => JSON.stringify(await site.sql('SELECT * FROM people'));

  it('erasure revokes too with signOut=true, and only then', async () => {
    const [stays, leaves] = [await person('stays'), await person('leaves')];
    expect(badFieldsOf(await leaves.delete('/api/me?signOut=perhaps'))).toEqual(['signOut']);
    expect(await statusOf(stays.delete('/api/me?signOut=false'))).toBe(204);
    expect(await statusOf(leaves.delete('/api/me?signOut=true'))).toBe(204);
    expect([await statusOf(stays.get('/api/me')), await statusOf(leaves.get('/api/me'))]).toEqual([200, 401]);
    expect(await stored()).not.toContain('leaves');
    skipAhead(1000);
    expect(await statusOf((await signIn(api, 'leaves')).get('/api/me'))).toBe(200);
  });

  it('revocation stores no name or address that is not stored already', async () => {
    const erased = await person('hush-erased');
    await erased.delete('/api/me');
    await person('known');
    const clients = [
      erased,
      await signIn(api, 'hush-new'),
      await signIn(api, 'known', { name: 'hush', email: 'hush@example.com' }),
    ];
    for (const client of clients) {
      expect(await statusOf(client.delete('/api/me/tokens'))).toBe(204);
      expect(await statusOf(client.get('/api/me'))).toBe(401);
    }
    expect(await stored()).not.toContain('hush');
    expect(await stored()).toContain('known@example.com');
  });
});
