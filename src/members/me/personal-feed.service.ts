import { randomBytes } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { OnErase, OnRevoke } from '../../auth/person-hooks';
import { digest } from '../../common/digest';
import type { Listing } from '../../common/listing';
import type { EventsQueryDto } from '../../events/dto/events-query.dto';
import type { MyEventDto } from '../dto/member.dto';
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
    return this.myEvents.list(feed.personId, query);
  }

  /** Returns the key, which is not kept. */
  async start(personId: number): Promise<string> {
    const key = randomBytes(KEY_BYTES).toString('hex');
    await this.feeds.manager.transaction(async (tx) => {
      await this.people.hold(tx, [personId]);
      await this.feeds.upsert({ personId, keyDigest: digest(key) }, ['personId']);
    });
    return key;
  }

  @OnRevoke()
  @OnErase()
  async end(personId: number): Promise<void> {
    await this.feeds.delete({ personId });
  }
}
