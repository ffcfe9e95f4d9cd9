// The files beside this one are a module as the first release's manual had it written. Never update them.
import { MIGRATIONS } from '../../../src/database/migrations';
import { badFieldsOf } from '../../support/client';
import { AUTH_SECRET, signIn } from '../../support/tokens';
import { startWith } from '../with-module';
import { Venues1800000000000 } from './1800000000000-venues';
import { VenuesModule } from './venues.module';

MIGRATIONS.push(Venues1800000000000);

it('still runs a module that was written for the first release', async () => {
  const api = await startWith({ imports: [VenuesModule] }, { AUTH_SECRET });
  const [sam, admin] = [await signIn(api, 'sam'), await signIn(api, 'admin', { admin: true })];
  expect(badFieldsOf(await sam.post('/api/venues', { name: '' }))).toEqual(['Name']);
  await sam.post('/api/venues', { name: 'Main Library' });
  expect(await api.read('/api/venues/1')).toEqual({ id: 1, name: 'Main Library' });
  const statuses = [
    await api.delete('/api/venues/1'),
    await sam.delete('/api/venues/1'),
    await admin.delete('/api/venues/1'),
  ];
  expect(statuses.map(({ status }) => status)).toEqual([401, 403, 204]);
});
