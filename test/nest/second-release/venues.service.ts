import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { EventsService } from '../../../src/events/events.service';
import { CreateVenueDto } from './create-venue.dto';
import { Venue } from './venue.entity';
import { VenuesSettings } from './venues.settings';

@Injectable()
export class VenuesService {
  constructor(
    @InjectRepository(Venue) private readonly venues: Repository<Venue>,
    private readonly events: EventsService,
    private readonly settings: VenuesSettings,
  ) {}

  async create(dto: CreateVenueDto): Promise<Venue> {
    const event = dto.eventId ? await this.events.findOne(dto.eventId) : undefined;
    return this.venues.save({ ...dto, seats: event?.capacity ?? this.settings.VENUE_SEATS });
  }

  async findOne(id: number): Promise<Venue> {
    const venue = await this.venues.findOneBy({ id });
    if (!venue) throw new NotFoundException(`no venue has id ${id}`);
    return venue;
  }
}
