import { randomBytes } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, MoreThan, Repository } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { OnExport, OnRevoke, OnWithdraw } from '../../auth/person-hooks';
import { digest } from '../../common/digest';
import type { Listing } from '../../common/listing';
import { editsOf, extendEvent } from '../../events/dto/event.dto';
import type { EventsQueryDto } from '../../events/dto/events-query.dto';
import type { MyEventDto } from '../dto/member.dto';
import { Membership } from '../membership.entity';
import { MyEventsService } from './my-events.service';
import { PersonalFeed } from './personal-feed.entity';

const KEY_BYTES = 24;

/** A person's events under a secret address, for a calendar program that cannot send a token. */
@Injectable()
export class PersonalFeedService {
  constructor(
    @InjectRepository(PersonalFeed) private readonly feeds: Repository<PersonalFeed>,
    private readonly myEvents: MyEventsService,
    private readonly people: PeopleService,
  ) {}

  async list(key: string, query: EventsQueryDto): Promise<Listing<MyEventDto>> {
    const feed = await this.feeds.findOneBy({ keyDigest: digest(key.toLowerCase()) });
    if (!feed)
      throw new NotFoundException('no feed has this address; make a new one with POST /api/me/calendar');
    const { personId } = feed;
    const listing = await this.myEvents.list(personId, query);
    const where = { personId, revisions: MoreThan(0) };
    return {
      ...listing,
      page: async (...range) => {
        const page = await listing.page(...range);
        const revised = await this.feeds.manager.findBy(Membership, {
          ...where,
          eventId: In(page.items.map(({ id }) => id)),
        });
        const byEvent = new Map(revised.map((membership) => [membership.eventId, membership]));
        return { ...page, items: page.items.map((event) => withRevisions(event, byEvent.get(event.id))) };
      },
    };
  }

  /** Replaces the person's feed, and returns its key. The key cannot be read again later. */
  async start(personId: number): Promise<string> {
    const key = randomBytes(KEY_BYTES).toString('hex');
    await this.feeds.manager.transaction(async (tx) => {
      await this.people.hold(tx, [personId]);
      await this.feeds.upsert({ personId, keyDigest: digest(key) }, ['personId']);
    });
    return key;
  }

  @OnExport('hasPersonalFeed')
  exists(personId: number): Promise<boolean> {
    return this.feeds.existsBy({ personId });
  }

  @OnRevoke()
  @OnWithdraw()
  async end(personId: number): Promise<void> {
    await this.feeds.delete({ personId });
  }
}

/** Some calendar programs update an entry only if its SEQUENCE or LAST-MODIFIED rises, so a promotion raises both. */
function withRevisions(event: MyEventDto, membership?: Membership): MyEventDto {
  if (!membership) return event;
  const { revisions, revisedAt } = membership;
  // LAST-MODIFIED has whole seconds, so each revision adds at least one second.
  const modifiedAt = Math.max(Date.parse(event.updatedAt) + revisions * 1000, revisedAt ?? 0);
  return extendEvent(
    event,
    { membership: event.membership, updatedAt: new Date(modifiedAt).toISOString() },
    editsOf(event) + revisions,
  );
}
