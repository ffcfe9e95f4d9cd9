import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Change } from '../../src/changes/change';
import { OnChange } from '../../src/changes/following/on-change.decorator';
import { CodingEvent } from '../../src/events/event.entity';
import { appWith } from '../nest/with-module';
import { times } from '../support/client';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';
import { follow } from './following';

let heard: number[];
let failures: number[];
let site: Site;
beforeEach(async () => {
  [heard, failures] = [[], []];
  site = await Site.create({ LOG_LEVEL: 'silent' });
});

@Injectable()
class Listener {
  @OnChange('listener')
  hear({ eventId }: Change) {
    heard.push(eventId);
    if (failures[0] === eventId) throw new Error(`cannot take ${failures.shift()}`);
  }
}

@Injectable()
class Broken {
  @OnChange('broken')
  hear() {
    throw new Error('never works');
  }
}

const start = () => site.start({}, {}, appWith({ providers: [Broken, Listener] }));

it('hears from its first start on, makes up for the time it was away, and repeats what failed', async () => {
  const plain = await site.start();
  await plain.createEvent();
  const first = await start();
  await plain.createEvent();
  await eventually(() => heard.length === 1);
  await first.stop();

  failures = [4];
  for (let count = 0; count < 3; count++) await plain.createEvent();
  await start();
  await eventually(() => heard.includes(5));
  expect(heard).toEqual([2, 3, 4, 4, 5]);
});

it('gets each change once and in the order of the log on two instances', async () => {
  const instances = [await start(), await start()];
  const log = await follow(instances[0]);
  await times(6, async (index) => {
    for (let count = 0; count < 10; count++) await instances[index % 2].createEvent();
  });
  await eventually(() => heard.length >= 60);
  expect(heard).toEqual((await log.next()).map(({ eventId }) => eventId));
});

it('refuses each way of TypeORM to change an event behind the log, and names EventsService', async () => {
  const api = await site.start();
  const event = await api.createEvent();
  const database = api.app.get(DataSource);
  const events = database.getRepository(CodingEvent);
  for (const write of [
    () => events.update(event.id, { title: 'Behind the log' }),
    () => events.save({ id: event.id, title: 'Behind the log' }),
    () => events.delete(event.id),
    () => events.clear(),
    () => events.createQueryBuilder().update().set({ capacity: 1 }).execute(),
    () => database.transaction((tx) => tx.query('update events set capacity = 1')),
    () => database.query('DELETE FROM event_tags'),
    () => database.query('DELETE FROM memberships'),
  ])
    await expect(write()).rejects.toThrow('EventsService');
  expect(await api.read(event.links.self)).toEqual(event);
});
