// The files beside this one are a module as the second release's manual had it written. Never update them.
import { EventsModule } from '../../../src/events/events.module';
import { MIGRATIONS } from '../../../src/database/migrations';
import { AUTH_SECRET, signIn } from '../../support/tokens';
import { eventually } from '../../support/waiting';
import { startWith } from '../with-module';
import { Venues1800000000001 } from './1800000000001-venues';
import { RenamingController } from './renaming.controller';
import { VenuesModule } from './venues.module';

MIGRATIONS.push(Venues1800000000001);

it('still runs a module that was written for the second release', async () => {
  const api = await startWith(
    { imports: [VenuesModule, EventsModule], controllers: [RenamingController] },
    { AUTH_SECRET },
  );
  const [owner, stranger] = [await signIn(api, 'owner'), await signIn(api, 'stranger')];
  const event = await owner.createEvent();
  await owner.post('/api/venues', { name: 'Town Hall', eventId: event.id });
  expect(await api.read('/api/venues/1')).toMatchObject({ name: 'Town Hall', seats: 40, eventId: event.id });

  const renamings = [await stranger.post('/api/renamings/1'), await owner.post('/api/renamings/1')];
  expect(renamings.map(({ status }) => status)).toEqual([403, 201]);
  expect((await owner.patch(event.links.self, { status: 'cancelled' })).body.title).toBe('A renamed event');
  await eventually(async () => (await api.read('/api/venues/1')).eventId === null);
});
