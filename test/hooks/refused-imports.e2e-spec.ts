import { ForbiddenException, Injectable } from '@nestjs/common';
import { type Change, DuringChange, EventsModule, EventsService } from '../../src/core';
import { storeInput } from '../../src/imports/command-line/store-input';
import { readFiles } from '../../src/imports/command-line/import-files';
import { UserError } from '../../src/common/user-error';
import { calendarOf } from '../files/calendars';
import { appWith } from '../nest/with-module';
import { createSite, entry, follow, startCalendar } from '../sources/following';
import { type Client, titlesOf } from '../support/client';
import type { Service, Site } from '../support/site';
import { signIn } from '../support/tokens';

@Injectable()
class NoSales {
  constructor(private readonly events: EventsService) {}

  @DuringChange('event.created', 'event.updated')
  async check({ eventId }: Change) {
    const { title } = await this.events.findOne(eventId);
    if (title.includes('sales')) throw new ForbiddenException('no sales pitches');
  }
}

let site: Site;
let api: Service;
let admin: Client;
beforeEach(async () => {
  site = await createSite();
  api = await site.start({}, {}, appWith({ imports: [EventsModule], providers: [NoSales] }));
  admin = await signIn(api, 'admin', { admin: true });
});

const titles = async () => titlesOf(await api.read('/api/events'));

it('stops an upload with the hook’s status and reason, and says what it had stored', async () => {
  const send = (...entries: string[][]) => admin.import(calendarOf(...entries), 'text/calendar');
  expect(await send(entry('a', 1), entry('sales', 2))).toMatchObject({
    status: 403,
    body: { message: 'the import was stopped: no sales pitches. Nothing was stored.' },
  });
  await send(entry('a', 1));
  const { body } = await send(entry('a', 1, 'SUMMARY:Retitled'), entry('sales', 2));
  expect(body.message).toContain('no sales pitches. Before that, it had created 0 events and updated 1.');
  expect(await titles()).toEqual(['Retitled']);
});

it('stops a source, which shows the reason until its calendar is accepted', async () => {
  const calendar = await startCalendar(entry('a', 1), entry('b', 2), entry('c', 3));
  await follow(admin, calendar.address);
  const refresh = async () => (await admin.post('/api/sources/1/refresh')).body;
  calendar.publish(entry('a', 1, 'SUMMARY:Now sales'), entry('c', 3));
  expect(await refresh()).toMatchObject({ error: expect.stringContaining('no sales pitches'), report: null });
  expect(await api.read('/api/events')).toMatchObject([{ title: 'Event a' }, { status: 'scheduled' }, {}]);
  calendar.publish(entry('a', 1), entry('c', 3));
  expect(await refresh()).toMatchObject({ error: null, report: { updated: 1 } });
});

it('stops the command with an error for the user, which is printed without a stack', async () => {
  const input = await readFiles(
    [site.write('a.ics', calendarOf(entry('sales', 1)))],
    {},
    await site.settings(),
  );
  const error = await storeInput(input, {}, api.app, () => undefined).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toContain('the import was stopped: no sales pitches');
});
