import { ConflictException, Injectable, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { AppModule } from '../../src/app.module';
import type { Change } from '../../src/changes/change';
import { DuringChange } from '../../src/changes/during-change.decorator';
import { CodingEvent } from '../../src/events/event.entity';
import { Membership } from '../../src/members/membership.entity';
import { Community, statusOf } from '../life/community';
import { countStatuses, times } from '../support/client';
import { signIn } from '../support/tokens';

const RULES = { name: 'rules', label: 'I accept the code of conduct', type: 'consent', required: true };
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

describe('joins that arrive at once', () => {
  it('seat newcomers once each, and a refusal fails no other', async () => {
    const town = await new Community().start();
    const instances = [town.api, await town.site.start()];
    const { owner, links } = await town.gathering({ capacity: 10 });
    const closed = await owner.createEvent({ status: 'cancelled' });
    await owner.put(`${links.self}/signup`, { questions: [RULES] });
    const { cursor } = await owner.read('/api/changes');
    const people = await times(40, (index) => signIn(instances[index % 2], `newcomer-${index}`));

    const responses = await times(40, (index) =>
      Promise.all([
        ...[1, 2].map(() => people[index].post(links.members, { answers: { rules: index % 4 > 0 } })),
        people[index].post(index % 2 ? closed.links.members : '/api/events/999999/members'),
      ]),
    );
    expect(countStatuses(responses.flat())).toEqual({ 200: 30, 201: 30, 400: 20, 404: 20, 409: 20 });
    expect(await owner.read(links.self)).toMatchObject({ going: 10, waitlisted: 20 });
    const members = (await owner.read(links.members)).slice(1);
    expect(members.map(({ position }) => position)).toEqual([...Array(10).fill(null), ...upTo(20)]);
    for (const { status, body } of responses.flat()) if (status < 300) expect(members).toContainEqual(body);
    const { changes } = await owner.read(`/api/changes?after=${cursor}`);
    expect(changes.filter(({ type }) => type === 'member.joined')).toHaveLength(30);
  });
});

describe('a hook on member.joined', () => {
  const seen = new Map<number, number[][]>();
  const unwelcome = new Map<number, Error>();

  @Injectable()
  class AtMostThree {
    constructor(private readonly dataSource: DataSource) {}

    @DuringChange('member.joined')
    async check({ eventId, personId }: Change) {
      const { manager } = this.dataSource;
      if (unwelcome.has(personId!)) throw unwelcome.get(personId!);
      if ((await manager.countBy(Membership, { personId: personId! })) > 3)
        throw new ConflictException('three events are enough');
      const { going, waitlisted } = await manager.findOneByOrFail(CodingEvent, { id: eventId });
      const counts = [going + waitlisted, await manager.countBy(Membership, { eventId })];
      seen.set(eventId, [...(seen.get(eventId) ?? []), counts]);
    }
  }

  @Module({ imports: [AppModule], providers: [AtMostThree] })
  class Root {}

  let town: Community;
  beforeAll(async () => {
    town = await new Community().start({ LOG_LEVEL: 'silent' }, Root);
  });

  it("counts one person's joins rightly when they arrive at once on two instances", async () => {
    const other = await town.site.start({}, {}, Root);
    const events = await times(12, () => town.admin.createEvent());
    const clients = await Promise.all([town.api, other].map((api) => signIn(api, 'keen')));
    const responses = await times(12, (index) => clients[index % 2].post(events[index].links.members));
    expect(countStatuses(responses)).toEqual({ 201: 3, 409: 9 });
    expect(await clients[0].read('/api/me/events')).toHaveLength(3);
  });

  it('sees each join by itself, and undoes only the one that it refuses', async () => {
    const { owner, event, links } = await town.gathering({ capacity: 5 });
    const { cursor } = await owner.read('/api/changes');
    const people = await times(20, () => town.person());
    for (const { id } of people.slice(2, 6)) unwelcome.set(id, new ConflictException('not you'));
    const responses = await times(20, (index) => people[index].post(links.members));
    expect(countStatuses(responses)).toEqual({ 201: 16, 409: 4 });
    expect(responses[2].body.message).toBe('not you');
    expect(seen.get(event.id)).toEqual(upTo(16).map((count) => [count, count]));
    expect(await owner.read(links.self)).toMatchObject({ going: 5, waitlisted: 11 });
    const { changes } = await owner.read(`/api/changes?after=${cursor}`);
    expect(changes.filter(({ eventId }) => eventId === event.id)).toHaveLength(16);
  });

  it('fails only its own join when it crashes', async () => {
    const { owner, links } = await town.gathering();
    const people = await times(10, () => town.person());
    unwelcome.set(people[5].id, new Error('a bug in the hook'));
    const statuses = await times(10, (index) => statusOf(people[index].post(links.members)));
    expect(statuses).toEqual(people.map((_, index) => (index === 5 ? 500 : 201)));
    expect((await owner.read(links.self)).going).toBe(9);
  });
});
