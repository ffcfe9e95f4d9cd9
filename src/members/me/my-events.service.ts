import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, Repository } from 'typeorm';
import { type Listing, mapListing } from '../../common/listing';
import { extendEvent } from '../../events/dto/event.dto';
import type { EventsQueryDto } from '../../events/dto/events-query.dto';
import { CodingEvent } from '../../events/event.entity';
import { EventListsService } from '../../events/finding/event-lists.service';
import { type MyEventDto, toMembershipDto } from '../dto/member.dto';
import { MembershipsRepository } from '../memberships.repository';

/** The events that a person owns or has joined, each with their place in it. */
@Injectable()
export class MyEventsService {
  constructor(
    @InjectRepository(CodingEvent) private readonly events: Repository<CodingEvent>,
    private readonly memberships: MembershipsRepository,
    private readonly lists: EventListsService,
  ) {}

  async list(personId: number, query: EventsQueryDto): Promise<Listing<MyEventDto>> {
    const listing = await this.lists.list(query, this.memberships.ownedOrJoinedBy(personId));
    return mapListing(listing, async (items) => {
      const ids = items.map(({ id }) => id);
      const places = await this.memberships.placesOf(personId, ids);
      const owned = await this.events.find({
        select: { id: true },
        where: { id: In(ids), ownerId: personId },
      });
      for (const { id } of owned) places.set(id, { role: 'owner', position: null });
      // Skip an event that the person has left since the page was read.
      return items.flatMap((event) => {
        const place = places.get(event.id);
        return place ? extendEvent(event, { membership: toMembershipDto(place) }) : [];
      });
    });
  }
}
