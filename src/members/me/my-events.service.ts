import { randomBytes } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, Repository } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { digest } from '../../common/digest';
import type { Listing } from '../../common/listing';
import { extendEvent } from '../../events/dto/event.dto';
import type { EventsQueryDto } from '../../events/dto/events-query.dto';
import { CodingEvent } from '../../events/event.entity';
import { EventListsService } from '../../events/finding/event-lists.service';
import { type MyEventDto, toMembershipDto } from '../dto/member.dto';
import { MembershipsRepository } from '../memberships.repository';
import { PersonalFeed } from './personal-feed.entity';

const KEY_BYTES = 24;

/** The events that a person owns or has joined, for them and for their calendar program. */
@Injectable()
export class MyEventsService {
  constructor(
    @InjectRepository(PersonalFeed) private readonly feeds: Repository<PersonalFeed>,
    private readonly memberships: MembershipsRepository,
    private readonly lists: EventListsService,
    private readonly people: PeopleService,
  ) {
    people.onRevocation.add((_tx, personId) => this.endFeed(personId));
    people.onErasure.add((_tx, personId) => this.endFeed(personId));
  }

  async list(personId: number, query: EventsQueryDto): Promise<Listing<MyEventDto>> {
    const events = await this.lists.list(query, this.memberships.ownedOrJoinedBy(personId));
    return {
      ...events,
      fingerprint: undefined,
      page: async (after, limit) => {
        const { items, next } = await events.page(after, limit);
        const ids = items.map(({ id }) => id);
        const places = await this.memberships.placesOf(personId, ids);
        // One who has left meanwhile has neither a place nor the event.
        for (const { id } of await this.feeds.manager.find(CodingEvent, {
          select: { id: true },
          where: { id: In(ids), ownerId: personId },
        }))
          places.set(id, { role: 'owner', position: null });
        const withPlace = items.flatMap((event) => {
          const place = places.get(event.id);
          return place ? extendEvent(event, { membership: toMembershipDto(place) }) : [];
        });
        return { items: withPlace, next };
      },
    };
  }

  async listOfFeed(key: string, query: EventsQueryDto): Promise<Listing<MyEventDto>> {
    const feed = await this.feeds.findOneBy({ keyDigest: digest(key.toLowerCase()) });
    if (!feed)
      throw new NotFoundException('no feed has this address; make a new one with POST /api/me/calendar');
    return this.list(feed.personId, query);
  }

  /** Returns the key, which is not kept. */
  async startFeed(personId: number): Promise<string> {
    const key = randomBytes(KEY_BYTES).toString('hex');
    await this.feeds.manager.transaction(async (tx) => {
      await this.people.hold(tx, [personId]);
      await this.feeds.upsert({ personId, keyDigest: digest(key) }, ['personId']);
    });
    return key;
  }

  async endFeed(personId: number): Promise<void> {
    await this.feeds.delete({ personId });
  }
}
